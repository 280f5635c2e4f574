project('padloom', 'c',
  version: '0.2.0',
  license: 'GPL-2.0-or-later',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'debug=true', 'optimization=3', 'warning_level=2'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64', '-DPADLOOM_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-fno-math-errno', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', '-Wundef',
    '-Wformat=2', '-Wfloat-conversion', '-Wwrite-strings'),
  language: 'c')

# The audio thread stores a double atomically, and plain ARMv6 would do that under a lock. Every Raspberry Pi
# has the ARMv6K instructions for it.
if host_machine.cpu_family() == 'arm' and cc.get_define('__GCC_ATOMIC_LLONG_LOCK_FREE') != '2'
  add_project_arguments('-march=armv6k' + (cc.get_define('__ARM_FP') == '' ? '' : '+fp'), language: 'c')
endif
# Binding at load keeps the dynamic linker off the audio thread.
add_project_link_arguments(cc.get_supported_link_arguments('-Wl,-z,now'), language: 'c')

includes = include_directories('include', 'src')
python = find_program('python3')

# iniparser has a pkg-config file only from 4.2.
iniparser = dependency('iniparser', required: false)
if not iniparser.found()
  iniparser = cc.find_library('iniparser', has_headers: 'iniparser/iniparser.h')
endif

# FFTW's planner is global, so Padloom keeps a copy apart from its host's: see src/tables/fftw_copy.h.
shared_fftw = dependency('fftw3f')
static_fftw_args = ['-L' + shared_fftw.get_variable('libdir'), '-l:libfftw3f.a', '-lm']
has_static_fftw = get_option('static_fftw').require(cc.links(
  'void fftwf_plan_dft_c2r_1d(void); void plan(void) { fftwf_plan_dft_c2r_1d(); }',
  args: ['-shared', '-fPIC', '-Wl,-z,text'] + static_fftw_args, name: 'static FFTW in a shared library')).allowed()
fftw = [shared_fftw.partial_dependency(compile_args: true), cc.find_library('dl', required: false)]
if has_static_fftw
  fftw += declare_dependency(compile_args: '-DPADLOOM_STATIC_FFTW',
    link_args: static_fftw_args + '-Wl,--exclude-libs,libfftw3f.a')
endif

library_deps = [
  cc.find_library('m'),
  dependency('threads'),
  dependency('sndfile'),
  fftw,
  iniparser,
  dependency('expat'),
  dependency('zlib'),
  dependency('libutf8proc'),
]

subdir('patches')
subdir('web')
subdir('src')
subdir('demo')
subdir('packaging')

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('tests')
endif
