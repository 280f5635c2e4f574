if not civetweb.found()
  subdir_done()
endif

test('web/server', pytest_python, args: [run_pytest, files('test_server.py')],
  depends: [padloom, live_rig], kwargs: pytest_options, suite: ['live', 'threaded'])
test('web/panel', pytest_python, args: [run_pytest, files('test_panel.py')],
  depends: [padloom, live_rig], kwargs: pytest_options, suite: 'browser')
