library_sources += files('bench.c', 'check.c', 'export.c', 'import.c', 'ini.c', 'render.c', 'song_style.c', 'stopwatch.c')
library_sources += files('capture.c', 'capture_timing.c')
