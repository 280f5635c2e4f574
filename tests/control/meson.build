unit_tests += ['control/files', 'control/walk']
threaded_tests += ['control/realtime']
unit_tests += ['control/banks', 'control/controllers', 'control/instruments', 'control/saving']
