if not civetweb.found()
  subdir_done()
endif

test('service/web/server', pytest_python, args: [run_pytest, files('test_server.py')],
  depends: [padloom, studio_tools], kwargs: pytest_options, suite: ['live', 'threaded'])
if qrencode.found()
  test('service/web/pairing', pytest_python, args: [run_pytest, files('test_pairing.py')],
    depends: [padloom, studio_tools], kwargs: pytest_options, suite: ['live', 'threaded'])
endif

# In two halves, each well within the time limit on a busy machine.
foreach name, choice : {'gig': 'test_gig.py or test_phone.py', 'panel': 'not (test_gig.py or test_phone.py)'}
  test('service/web/' + name, pytest_python, args: [run_pytest, meson.current_source_dir() / 'panel', '-k', choice],
    depends: [padloom, studio_tools], kwargs: pytest_options, suite: 'browser')
endforeach

if libzip.found()
  test('service/web/files', pytest_python, args: [run_pytest, files('test_files.py')],
    depends: [padloom, studio_tools, state_tests.get('bad_disk', [])], kwargs: pytest_options,
    suite: ['live', 'threaded'])
endif

# Firefox cannot be told to call nobody, and the tutorial's ports are fixed, so each gets a network of its own.
if find_program('unshare', required: false).found()
  foreach name : ['firefox', 'tutorial']
    test('service/web/' + name, find_program('unshare'),
      args: ['-rn', pytest_python.full_path(), run_pytest, files('test_@0@.py'.format(name))],
      depends: [padloom, studio_tools, demo_piece], kwargs: pytest_options, suite: 'browser')
  endforeach
endif
