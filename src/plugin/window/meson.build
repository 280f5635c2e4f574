window_folder = get_option('prefix') / get_option('libexecdir') / 'padloom'

# The launcher needs no toolkit, so it is there whether or not the helper is.
launcher = static_library('launcher', 'launcher.c', include_directories: includes,
  c_args: '-DPADLOOM_WINDOW_FOLDER="@0@"'.format(window_folder), gnu_symbol_visibility: 'hidden', pic: true)
program_deps += declare_dependency(link_with: launcher)

webkit = dependency('webkit2gtk-4.1', include_type: 'system', required: get_option('window'))
window_helper = []
if webkit.found()
  window_helper = executable('padloom-window', 'main.c', dependencies: [webkit, dependency('x11')],
    install: true, install_dir: window_folder)
endif
