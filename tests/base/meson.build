threaded_tests += ['base/ring']
