library_sources += files('kernel.c', 'kernel_scalar.c', 'limiter.c', 'shaper.c')

# One source, once for each instruction set; kernel.c picks among them at run time.
cpu = host_machine.cpu_family()
kernel_flags = {}
if cpu in ['x86', 'x86_64']
  library_sources += files('weight_rows.c')
  kernel_flags = {
    'sse2': ['-msse2', '-mno-avx'],
    'avx2': ['-mavx2', '-mfma', '-mno-avx512f'],
    'avx512': ['-mavx512f', '-mfma'],
  }
elif cpu == 'aarch64'
  # Only an in-order processor depends on the order of the instructions, so they are ordered for it.
  kernel_flags = {'neon': cc.get_supported_arguments('-mtune=cortex-a53', '-fno-sched-pressure')}
elif cpu == 'arm' and cc.get_define('__ARM_FP') != ''
  # 32-bit NEON always flushes denormals, so GCC calls it unsafe and would do the arithmetic lane by lane.
  # The rest of what that flag allows is taken back.
  kernel_flags = {'neon': ['-march=armv7-a', '-mfpu=neon', '-funsafe-math-optimizations',
    '-fno-associative-math', '-fno-reciprocal-math', '-fsigned-zeros']}
endif

foreach name, flags : kernel_flags
  kernel_libraries += static_library('kernel_' + name, 'kernel_vector.c',
    c_args: flags + ['-ffp-contract=fast'], include_directories: includes,
    gnu_symbol_visibility: 'hidden', pic: true)
endforeach
