unit_tests += ['import/xiz/translate']
