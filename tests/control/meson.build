unit_tests += ['control/files', 'control/walk']
threaded_tests += ['control/ordering', 'control/ordering_random', 'control/realtime']
unit_tests += ['control/banks', 'control/controllers', 'control/instruments', 'control/saving']
