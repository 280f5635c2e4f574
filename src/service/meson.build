program_sources += files('state/state.c', 'state/store.c', 'state/text.c')

subdir('osc')
subdir('web')
