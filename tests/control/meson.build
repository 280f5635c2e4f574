unit_tests += ['control/settings/files', 'control/walk']
threaded_tests += ['control/api/hosting', 'control/ordering', 'control/ordering_random', 'control/realtime']
unit_tests += ['control/library/banks', 'control/controllers', 'control/instruments', 'control/settings/saving']
unit_tests += ['control/loudness']
