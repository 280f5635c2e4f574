if civetweb.found()
  test('service/query/server', pytest_python, args: [run_pytest, files('test_oscquery.py')],
    depends: [padloom, studio_tools], kwargs: pytest_options, suite: ['live', 'threaded'])
endif
