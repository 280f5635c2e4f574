unit_tests += ['tables/spectrum']
