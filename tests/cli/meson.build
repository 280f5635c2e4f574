cli_tests = ['check', 'docs', 'factory', 'factory_macros', 'general_midi', 'import', 'levels', 'limits', 'patch_text', 'render',
  'reports', 'songs', 'table', 'usage']
cli_tests += ['capture', 'foreign', 'sessions', 'tun']
# These do not run this build's code, so a sanitizer would add nothing.
if get_option('b_sanitize') == 'none'
  cli_tests += ['case_count', 'no_devices']
  # The README's ports are fixed, so it gets a network of its own.
  test('cli/fresh_copy', find_program('unshare', required: false, disabler: true),
    args: ['-rn', pytest_python.full_path(), run_pytest, files('test_fresh_copy.py')],
    kwargs: pytest_options, suite: 'long', depends: [padloom, studio_tools], priority: 1)
endif

foreach name : cli_tests
  is_long = name in ['factory', 'factory_macros', 'no_devices', 'songs']
  test('cli/' + name, pytest_python, args: [run_pytest, files('test_@0@.py'.format(name))],
    kwargs: pytest_options, suite: is_long ? 'long' : 'cli', depends: padloom,
    priority: is_long ? 1 : 0) # so that they do not finish alone
endforeach

foreach name : ['config', 'home']
  test('cli/' + name, pytest_python, args: [run_pytest, files('test_@0@.py'.format(name))],
    depends: [padloom, studio_tools], kwargs: pytest_options, suite: 'live')
endforeach
