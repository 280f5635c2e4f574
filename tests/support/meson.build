support_deps = [core_dep, cmocka, declare_dependency(include_directories: include_directories('..'))]
support = static_library('support', 'busy.c', 'measure.c', 'player.c', dependencies: support_deps)
test_deps = [support_deps, declare_dependency(link_with: support)]

trap_flags = []
foreach name : ['malloc', 'calloc', 'realloc', 'reallocarray', 'posix_memalign', 'strdup', 'free', 'mmap64',
                'munmap', 'pthread_mutex_lock', 'pthread_cond_broadcast', 'sem_wait', 'nanosleep', 'write',
                'vsnprintf']
  trap_flags += '-Wl,--wrap=' + name
endforeach
trap_dep = declare_dependency(sources: files('trap.c'), link_args: trap_flags)
