library_sources += files('bus_filter.c', 'filter.c', 'formant.c', 'motion.c')
