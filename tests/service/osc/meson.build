desk = static_library('osc_desk', 'desk.c', dependencies: test_deps)
foreach name : ['dispatcher', 'editors', 'pattern', 'random']
  test('service/osc/' + name, executable('osc_' + name, name + '.c', link_with: desk, dependencies: test_deps),
    suite: 'unit', protocol: 'tap', env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'}, timeout: 300)
endforeach

foreach name : ['edits', 'library', 'names', 'playing', 'server', 'setlists']
  test('service/osc/' + name, pytest_python, args: [run_pytest, files('test_' + name + '.py')],
    depends: [padloom, studio_tools], kwargs: pytest_options, suite: 'live')
endforeach

if is_variable('bad_disk')
  test('service/osc/slow_saves', pytest_python, args: [run_pytest, files('test_slow_saves.py')],
    depends: [padloom, studio_tools, bad_disk], kwargs: pytest_options, suite: 'live')
endif
