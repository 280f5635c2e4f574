unit_tests += ['xiz/translate']
