unit_tests += ['filters/response']
