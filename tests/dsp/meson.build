unit_tests += ['dsp/kernel']
