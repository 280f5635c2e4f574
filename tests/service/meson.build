subdir('state')
subdir('osc')
subdir('web')
subdir('query')

# A host: it sees only the public headers and the shared library.
test('service/hosting', executable('hosting', 'hosting.c', link_with: libpadloom, dependencies: guest_deps,
    c_args: '-DHAS_PANEL=@0@'.format(civetweb.found().to_int())),
  suite: ['unit', 'threaded'], kwargs: guest_options)
