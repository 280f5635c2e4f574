unit_tests += ['import/xiz/onsets', 'import/xiz/translate']
