unit_tests += ['tables/oscillator', 'tables/spectrum']
threaded_tests += ['tables/store']
threaded_tests += ['tables/room']
