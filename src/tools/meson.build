library_sources += files('bench.c', 'check.c', 'export.c', 'import.c', 'ini.c', 'render.c', 'stopwatch.c')
