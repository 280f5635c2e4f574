state_sources = []
foreach module : ['state', 'store', 'text']
  state_sources += files('../../../src/service/state' / module + '.c')
endforeach
test('service/state/saving', executable('state_saving', 'saving.c', state_sources, dependencies: test_deps),
  suite: ['unit', 'threaded'], protocol: 'tap', env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'}, timeout: 120)

state_tests = {'state': []}
# A sanitizer allows no preloading.
if get_option('b_sanitize') == 'none'
  state_tests += {'bad_disk': shared_module('bad_disk', 'bad_disk.c', kwargs: unsanitized)}
endif

foreach name, needs : state_tests
  test('service/state/' + name, pytest_python, args: [run_pytest, files('test_' + name + '.py')],
    depends: [padloom, studio_tools, needs], kwargs: pytest_options, suite: 'live')
endforeach
