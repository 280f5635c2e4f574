# Each folder adds its files to one of these lists.
library_sources = []
per_kernel_sources = [] # see dsp/per_kernel.h
unfused_sources = [] # likewise
kernel_libraries = []
program_sources = []
program_deps = []

subdir('base')
subdir('dsp')
subdir('params')
subdir('tables')
subdir('filters')
subdir('effects')
subdir('engine')
subdir('formats')
subdir('import/xiz')
subdir('import/xmz')
subdir('control')
subdir('export')
subdir('capture')
subdir('tools')
subdir('service')

library_sources += per_kernel_sources + unfused_sources
foreach name, flags : kernel_flags
  if name in ['avx2', 'neon']
    foreach fusing, sources : {'fast': per_kernel_sources, 'off': unfused_sources}
      kernel_libraries += static_library('tuned_' + fusing, sources,
        c_args: flags + ['-DTUNED_BUILD', '-ffp-contract=' + fusing], include_directories: includes,
        gnu_symbol_visibility: 'hidden', pic: true)
    endforeach
  endif
endforeach

# The program and the tests link the internals; other programs see only the public headers.
core = static_library('padloom_core', library_sources,
  include_directories: includes, dependencies: library_deps, link_whole: kernel_libraries,
  gnu_symbol_visibility: 'hidden', pic: true)
core_dep = declare_dependency(link_with: core, include_directories: includes, dependencies: library_deps)

# The include folders are for the uninstalled .pc file. The soname stays while programs built against a release run.
libpadloom = shared_library('padloom', link_whole: core, include_directories: include_directories('../include'),
  dependencies: library_deps,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map', link_depends: 'exports.map',
  version: meson.project_version(), soversion: 0, install: true)
foreach header : ['padloom.h', 'service.h', 'state.h', 'tools.h']
  install_headers('../include/padloom' / header, subdir: 'padloom')
endforeach
import('pkgconfig').generate(libpadloom, description: 'A polyphonic PADsynth instrument')

subdir('devices')
subdir('plugin')
subdir('cli')
