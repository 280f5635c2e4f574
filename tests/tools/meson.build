unit_tests += ['tools/calls']
