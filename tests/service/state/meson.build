test('service/state/saving', executable('state_saving', 'saving.c', dependencies: test_deps),
  suite: ['unit', 'threaded'], protocol: 'tap', timeout: 120,
  env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP', 'XDG_DATA_HOME': '/dev/null'})

state_tests = {'state': []}
# A sanitizer allows no preloading.
if get_option('b_sanitize') == 'none'
  bad_disk = shared_module('bad_disk', 'bad_disk.c', kwargs: unsanitized)
  state_tests += {'bad_disk': bad_disk}
endif

foreach name, needs : state_tests
  test('service/state/' + name, pytest_python, args: [run_pytest, files('test_' + name + '.py')],
    depends: [padloom, studio_tools, needs], kwargs: pytest_options, suite: 'live')
endforeach
