library_sources += files(
  'add.c',
  'curves.c',
  'effect_presets.c',
  'effects.c',
  'filter.c',
  'import.c',
  'modulators.c',
  'note.c',
  'pad.c',
  'sub.c',
  'translate.c',
  'wave.c',
)
