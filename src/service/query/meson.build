library_sources += files('commands.c', 'describe.c', 'request.c', 'tree.c')
if civetweb.found()
  library_sources += files('http.c', 'listening.c', 'server.c', 'snapshots.c')
else
  library_sources += files('absent.c')
endif
