# civetweb has no pkg-config file.
civetweb = cc.find_library('civetweb', has_headers: 'civetweb.h', required: get_option('web'))
if civetweb.found()
  program_deps += civetweb
  program_sources += files('guard.c', 'link.c', 'server.c', 'site.c')
  program_sources += custom_target('web_files.c', input: ['embed_files.py', web_files], output: 'web_files.c',
    command: [python, '@INPUT0@', '@OUTPUT@', web_files])
else
  program_sources += files('absent.c')
endif
