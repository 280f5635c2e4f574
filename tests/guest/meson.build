# These are hosts: they see only the public header and the shared library.
guest_deps = [cmocka, cc.find_library('m'), dependency('threads'),
  declare_dependency(include_directories: include_directories('..', '../../include'))]
guest_options = {'protocol': 'tap', 'timeout': 300, 'depends': libpadloom,
  'env': {'CMOCKA_MESSAGE_OUTPUT': 'TAP', 'PADLOOM_LIBRARY': libpadloom.full_path()}}

test('guest/instances', executable('instances', 'instances.c', link_with: libpadloom, dependencies: guest_deps),
  suite: ['unit', 'threaded'], kwargs: guest_options)
test('guest/loading', executable('loading', 'loading.c',
    c_args: has_static_fftw ? '-DPADLOOM_STATIC_FFTW' : [],
    dependencies: [guest_deps, shared_fftw, cc.find_library('dl', required: false)]),
  suite: 'unit', kwargs: guest_options)
