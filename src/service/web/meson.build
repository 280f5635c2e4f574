# civetweb has no pkg-config file.
civetweb = cc.find_library('civetweb', has_headers: 'civetweb.h', required: get_option('web'))
if civetweb.found()
  library_deps += civetweb
  library_sources += files('guard.c', 'link.c', 'listener.c', 'pairing.c', 'relay.c', 'server.c', 'site.c')
  library_sources += files('transfer_replies.c', 'transfers.c')
  library_sources += custom_target('web_files.c', input: ['embed_files.py', web_files], output: 'web_files.c',
    command: [python, '@INPUT0@', '@OUTPUT@', web_files])
else
  library_sources += files('absent.c')
endif
