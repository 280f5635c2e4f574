test_deps = [core_dep, cmocka, declare_dependency(include_directories: include_directories('..'))]
