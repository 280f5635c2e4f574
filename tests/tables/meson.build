unit_tests += ['tables/oscillator', 'tables/spectrum']
threaded_tests += ['tables/store']
