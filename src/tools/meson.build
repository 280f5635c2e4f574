library_sources += files('bench.c', 'check.c', 'export.c', 'import.c', 'ini.c', 'render.c', 'song_style.c', 'stopwatch.c')
