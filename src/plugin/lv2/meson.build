program_sources += files('presets.c')

# This folder of the build is itself a bundle.
lv2 = dependency('lv2', version: '>= 1.18', required: get_option('lv2'))
if not lv2.found()
  subdir_done()
endif

# Debian's hosts look in /usr/local/lib/lv2, but not in the folder for one architecture beside it.
bundle_folder = (get_option('libdir').startswith('lib/') ? 'lib' : get_option('libdir')) / 'lv2/padloom.lv2'
module_options = {
  'name_prefix': '', 'gnu_symbol_visibility': 'hidden', 'install': true, 'install_dir': bundle_folder,
  'link_args': '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map', 'link_depends': 'exports.map',
}

# The tests link this too, to watch its calls.
lv2_wrapper = static_library('lv2_wrapper', 'descriptor.c', 'run.c', instance_sources,
  dependencies: [core_dep, lv2], gnu_symbol_visibility: 'hidden', pic: true)
lv2_bundle = [shared_library('padloom', link_whole: lv2_wrapper, dependencies: core_dep, kwargs: module_options)]

xcb = dependency('xcb', required: get_option('lv2_editor').require(civetweb.found(),
  error_message: 'the editor is the panel, which needs civetweb'))
if xcb.found()
  lv2_bundle += shared_library('padloom_ui', 'ui.c', editor_sources, link_with: launcher,
    dependencies: [core_dep, lv2, xcb], kwargs: module_options)
endif

lv2_bundle += custom_target('turtle', input: ['describe.py', factory_patches],
  output: ['manifest.ttl', 'padloom.ttl', 'presets.ttl'],
  depend_files: files('names.h', '../instance.h', '../controls.def', '../../params/offset.def'),
  command: [python, '@INPUT0@', meson.project_source_root() / 'src', '@OUTDIR@', meson.project_version(),
    xcb.found() ? 'with-editor' : 'without-editor', factory_patches],
  install: true, install_dir: bundle_folder)
