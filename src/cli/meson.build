program_sources += files(
  'bench.c',
  'capture.c', 'check.c',
  'config.c',
  'devices.c',
  'import.c',
  'main.c',
  'options.c',
  'pairing.c',
  'params.c',
  'patches.c',
  'play.c',
  'play_options.c',
  'plot.c',
  'presets.c',
  'progress.c',
  'project.c',
  'render.c',
  'resume.c',
  'table.c',
  'window.c',
)

padloom = executable('padloom', program_sources, dependencies: [core_dep, program_deps], install: true)
