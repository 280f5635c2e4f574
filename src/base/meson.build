library_sources += files('file.c', 'json.c', 'memory.c', 'number.c', 'pages.c', 'report.c', 'ring.c', 'spelling.c', 'utf8.c')
