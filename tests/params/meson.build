unit_tests += ['params/text']
