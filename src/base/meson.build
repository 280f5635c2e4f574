library_sources += files('fault.c', 'file.c', 'file_path.c', 'json.c', 'memory.c', 'name.c', 'neutral.c', 'number.c', 'pages.c', 'report.c', 'ring.c', 'spelling.c', 'utf8.c')
