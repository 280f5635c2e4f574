unit_tests += ['tables/oscillator', 'tables/spectrum']
