# Each folder lists its cmocka programs in `unit_tests`, by path without `.c`. Those that start threads
# go in `threaded_tests` instead, and run under ThreadSanitizer too.
# scripts/test gives the suites `live`, `browser`, `hosts` and `long` a stage each, and all other tests to `unit`.
unit_tests = []
threaded_tests = []

subdir('support')
subdir('base')
subdir('dsp')
subdir('params')
subdir('tables')
subdir('filters')
subdir('effects')
subdir('engine')
subdir('formats')
subdir('import/xiz')
subdir('control')
subdir('tools')

foreach name : unit_tests + threaded_tests
  test(name, executable(name.underscorify(), name + '.c',
      dependencies: [test_deps, name in ['control/dozing', 'control/realtime', 'control/setlist/stepping'] ? trap_dep : []]),
    suite: name in threaded_tests ? ['unit', 'threaded'] : ['unit'],
    protocol: 'tap', env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP', 'XDG_DATA_DIRS': '/nonexistent'}, timeout: 300)
endforeach

subdir('guest')
subdir('devices')
subdir('service')
subdir('plugin')
subdir('cli')
subdir('packaging')
subdir('compatibility')
subdir('fuzz')
subdir('library')
