# Any folder from here on runs a pytest file with:
#   test(NAME, pytest_python, args: [run_pytest, files(FILE)], kwargs: pytest_options, suite: SUITE)
# The first python3 on PATH may be a private one that cannot see the system's modules.
python_module = import('python')
pytest_python = python_module.find_installation('/usr/bin/python3', modules: ['pytest', 'numpy'],
  required: false)
if not pytest_python.found()
  pytest_python = python_module.find_installation('python3', modules: ['pytest', 'numpy'],
    required: get_option('tests'), disabler: true)
endif
run_pytest = files('../support/run_pytest.py')
pytest_options = {
  'protocol': 'tap',
  'timeout': 600,
  'env': {
    'PADLOOM': meson.project_build_root() / 'src/cli/padloom',
    'PADLOOM_SANITIZED': get_option('b_sanitize') == 'none' ? '' : '1',
    'OPENBLAS_NUM_THREADS': '1',
  },
}

cli_tests = ['check', 'patch_text', 'render', 'reports', 'songs', 'usage']
# These do not run this build's code, so a sanitizer would add nothing.
if get_option('b_sanitize') == 'none'
  cli_tests += ['case_count', 'fresh_copy']
endif

# The slow ones start first, so that they do not finish alone.
foreach name : cli_tests
  test('cli/' + name, pytest_python, args: [run_pytest, files('test_@0@.py'.format(name))],
    kwargs: pytest_options, suite: 'cli', depends: padloom, priority: name in ['fresh_copy', 'songs'] ? 1 : 0)
endforeach
