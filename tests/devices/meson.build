unsanitized = {
  'override_options': ['b_sanitize=none', 'b_coverage=false'],
  'c_args': ['-fno-sanitize=all', '-DPIC'],
}

# These tests, and all others that use the studio, need both back ends.
if not (jack.found() and alsa.found())
  studio_tools = disabler()
  subdir_done()
endif

# The back ends are not part of the library, so each unit test names the files it needs.
device_unit_tests = {
  'alsa/test_pcm_encoder': ['alsa/pcm_encoder'],
  'alsa/test_underruns': ['alsa/underruns'],
  'jack/test_transport': ['jack/transport'],
  'record/test_recorder': ['record/file', 'record/recorder', 'record/recording'],
  'test_midi_queue': ['alsa/midi_decoder', 'block_clock', 'midi_queue'],
  'test_renderer': ['block_clock', 'midi_queue', 'null_output', 'renderer', 'test_tone'],
}
jack_headers = jack.partial_dependency(compile_args: true)
foreach name, modules : device_unit_tests
  sources = files(name + '.c')
  foreach module : modules
    sources += files('../../src/devices' / module + '.c')
  endforeach
  test('devices/' + name, executable(name.underscorify(), sources, dependencies: [test_deps, alsa, jack_headers]),
    suite: name.startswith('alsa/') or name.startswith('jack/') ? ['unit'] : ['unit', 'threaded'],
    protocol: 'tap', env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'}, timeout: 120)
endforeach

# studio.py finds these by their place in the build folder.
studio_tools = [
  executable('jack_conductor', 'jack/conductor.c', dependencies: jack, kwargs: unsanitized),
  executable('jack_ports', 'jack/ports.c', dependencies: jack, kwargs: unsanitized),
  executable('jack_keyboard', 'jack/keyboard.c', dependencies: jack, kwargs: unsanitized),
  shared_module('asound_module_pcm_paced', 'alsa/paced_pcm.c', dependencies: alsa,
    kwargs: unsanitized),
  shared_module('fake_kernel', 'fake_kernel.c', kwargs: unsanitized),
  shared_module('realtime_trap', 'realtime_trap.c', kwargs: unsanitized,
    dependencies: [jack_headers, cc.find_library('dl', required: false)]),
]

foreach name : ['alsa/test_alsa', 'jack/test_jack', 'record/test_record', 'session/test_nsm', 'session/test_supervisor',
                'test_choosing', 'test_doctor', 'test_keyboards', 'test_performing', 'test_play', 'test_programs',
                'test_recovery', 'test_sequence']
  test('devices/' + name.replace('test_', ''), pytest_python, args: [run_pytest, files(name + '.py')],
    depends: [padloom, studio_tools], kwargs: pytest_options, suite: 'live')
endforeach

if avahi.found() and find_program('unshare', required: false).found()
  test('devices/zeroconf', find_program('unshare'),
    args: ['-rn', pytest_python.full_path(), run_pytest, files('test_zeroconf.py')],
    depends: [padloom, studio_tools], kwargs: pytest_options, suite: 'live')
endif

# For qemu_check.py.
executable('alsa_keyboard', 'alsa/keyboard.c', include_directories: includes, dependencies: alsa)
