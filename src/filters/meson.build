library_sources += files('filter.c', 'formant.c', 'motion.c')
per_kernel_sources += files('bus_filter.c')
