library_sources += files('memory.c', 'report.c', 'ring.c', 'utf8.c')
