unit_tests += ['control/files', 'control/walk']
threaded_tests += ['control/realtime']
