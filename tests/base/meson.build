threaded_tests += ['base/ring']
unit_tests += ['base/file']
