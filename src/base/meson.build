library_sources += files('json.c', 'memory.c', 'number.c', 'pages.c', 'report.c', 'ring.c', 'spelling.c', 'utf8.c')
