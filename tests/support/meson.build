support_deps = [core_dep, cmocka, declare_dependency(include_directories: include_directories('..'))]
support = static_library('support', 'busy.c', 'live.c', 'measure.c', 'player.c', 'tone.c', 'rack.c',
  'wave_files.c', dependencies: support_deps)
measuring_fftw = shared_fftw
if has_static_fftw
  measuring_fftw = declare_dependency(
    link_whole: static_library('planner_lock', 'planner_lock.c', dependencies: fftw[0]),
    link_args: ['-l:libfftw3f_threads.a'] + static_fftw_args)
endif
test_deps = [support_deps, declare_dependency(link_with: support), measuring_fftw]

trap_flags = []
foreach name : ['malloc', 'calloc', 'realloc', 'reallocarray', 'posix_memalign', 'strdup', 'free', 'mmap64',
                'munmap', 'pthread_mutex_lock', 'pthread_cond_broadcast', 'sem_wait', 'nanosleep', 'write',
                'vsnprintf', 'eventfd_write']
  trap_flags += '-Wl,--wrap=' + name
endforeach
trap_dep = declare_dependency(sources: files('trap.c'), link_args: trap_flags)

# A folder runs a pytest file with:
#   test(NAME, pytest_python, args: [run_pytest, files(FILE)], kwargs: pytest_options, suite: SUITE)
# The first python3 on PATH may be a private one that cannot see the system's modules.
python_module = import('python')
pytest_python = python_module.find_installation('/usr/bin/python3', modules: ['pytest', 'numpy'],
  required: false)
if not pytest_python.found()
  pytest_python = python_module.find_installation('python3', modules: ['pytest', 'numpy'],
    required: get_option('tests'), disabler: true)
endif
run_pytest = files('run_pytest.py')
pytest_options = {
  'protocol': 'tap',
  'timeout': 600,
  'env': {
    'PADLOOM': meson.project_build_root() / 'src/cli/padloom',
    'PADLOOM_SANITIZED': get_option('b_sanitize') == 'none' ? '' : '1',
    'OPENBLAS_NUM_THREADS': '1',
  },
}
