library_sources += files('kernel.c', 'kernel_scalar.c', 'limiter.c', 'shaper.c')

# One source, once for each instruction set; kernel.c picks among them at run time.
cpu = host_machine.cpu_family()
kernel_flags = {}
if cpu in ['x86', 'x86_64']
  kernel_flags = {
    'sse2': ['-msse2', '-mno-avx'],
    'avx2': ['-mavx2', '-mfma', '-mno-avx512f'],
    'avx512': ['-mavx512f', '-mfma'],
  }
elif cpu == 'aarch64'
  kernel_flags = {'neon': []}
endif

foreach name, flags : kernel_flags
  kernel_libraries += static_library('kernel_' + name, 'kernel_vector.c',
    c_args: flags + ['-ffp-contract=fast'], include_directories: includes,
    gnu_symbol_visibility: 'hidden', pic: true)
endforeach
