unit_tests += ['params/advanced', 'params/text']
