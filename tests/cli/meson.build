cli_tests = ['check', 'docs', 'factory', 'factory_macros', 'general_midi', 'import', 'levels', 'limits', 'patch_text', 'render',
  'reports', 'songs', 'table', 'usage']
cli_tests += ['capture', 'foreign', 'sessions', 'tun']
# These do not run this build's code, so a sanitizer would add nothing.
if get_option('b_sanitize') == 'none'
  cli_tests += ['case_count', 'fresh_copy', 'no_devices']
endif

foreach name : cli_tests
  is_long = name in ['factory', 'factory_macros', 'fresh_copy', 'no_devices', 'songs']
  test('cli/' + name, pytest_python, args: [run_pytest, files('test_@0@.py'.format(name))],
    kwargs: pytest_options, suite: is_long ? 'long' : 'cli', depends: padloom,
    priority: is_long ? 1 : 0) # so that they do not finish alone
endforeach

foreach name : ['config', 'home']
  test('cli/' + name, pytest_python, args: [run_pytest, files('test_@0@.py'.format(name))],
    depends: [padloom, studio_tools], kwargs: pytest_options, suite: 'live')
endforeach
