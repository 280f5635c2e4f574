program_sources += files(
  'devices.c',
  'main.c',
  'options.c',
  'play.c',
)

# `core_dep` exists here only if src/meson.build enters this folder after declaring it. Otherwise the
# library's sources are compiled a second time, into the program.
program_core = get_variable('core_dep', declare_dependency(sources: library_sources,
  link_with: kernel_libraries, include_directories: includes, dependencies: library_deps))

# The program links only once the public API has an implementation.
has_library = import('fs').read('../control/meson.build') != ''

padloom = executable('padloom', program_sources, dependencies: [program_core, program_deps],
  build_by_default: has_library, install: has_library)
