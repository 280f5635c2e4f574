library_sources += files('diagnosis.c', 'errands.c', 'service.c', 'state/baseline_notes.c', 'state/song_notes.c',
  'state/state.c', 'state/store.c', 'state/text.c')

subdir('osc')
subdir('transfer')
subdir('web')
subdir('query')
