unit_tests += ['dsp/kernel', 'dsp/processor']
