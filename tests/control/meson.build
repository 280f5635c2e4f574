unit_tests += ['control/files']
threaded_tests += ['control/realtime']
