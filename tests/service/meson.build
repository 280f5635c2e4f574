state_sources = []
foreach module : ['state', 'state_store', 'state_text', 'worker']
  state_sources += files('../../src/io' / module + '.c')
endforeach
test('service/saving', executable('service_saving', 'saving.c', state_sources, dependencies: test_deps),
  suite: ['unit', 'threaded'], protocol: 'tap', env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'}, timeout: 120)

service_tests = {'config': [], 'home': [], 'names': [], 'state': [], 'supervisor': []}
# A sanitizer allows no preloading, and its build makes no man page.
if get_option('b_sanitize') == 'none'
  service_tests += {'bad_disk': shared_module('bad_disk', 'bad_disk.c', kwargs: unsanitized)}
endif
if is_variable('help_files')
  service_tests += {'help_files': help_files}
endif

foreach name, needs : service_tests
  test('service/' + name, pytest_python, args: [run_pytest, files('test_' + name + '.py')],
    depends: [padloom, live_rig, needs], kwargs: pytest_options, suite: 'live')
endforeach
