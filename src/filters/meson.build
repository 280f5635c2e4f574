library_sources += files('filter.c', 'formant.c')
