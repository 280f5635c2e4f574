library_sources += files('hint.c', 'overrides.c', 'params.c', 'path.c', 'quantity.c', 'steps.c', 'targets.c', 'travel.c',
  'value.c', 'wavetable.c')
