# The back ends are not part of the library, so each unit test names the files it needs.
io_unit_tests = {
  'test_jack_transport': ['jack_transport'],
  'test_midi_queue': ['block_clock', 'held_keys', 'midi_queue', 'sequencer_decoder'],
  'test_pcm_encoder': ['pcm_encoder'],
  'test_recorder': ['recorder', 'take', 'take_file', 'worker'],
  'test_renderer': ['block_clock', 'midi_queue', 'null_output', 'renderer', 'text', 'worker'],
  'test_underruns': ['underruns'],
}
jack_headers = jack.partial_dependency(compile_args: true)
foreach name, modules : io_unit_tests
  sources = files(name + '.c')
  foreach module : modules
    sources += files('../../src/io' / module + '.c')
  endforeach
  test('live/' + name, executable(name, sources, dependencies: [test_deps, alsa, jack_headers]),
    suite: name in ['test_jack_transport', 'test_pcm_encoder', 'test_underruns'] ? ['unit'] : ['unit', 'threaded'],
    protocol: 'tap', env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'}, timeout: 120)
endforeach

# rig.py finds these by their place in the build folder.
unsanitized = {
  'override_options': ['b_sanitize=none', 'b_coverage=false'],
  'c_args': ['-fno-sanitize=all', '-DPIC'],
}
live_rig = [
  executable('jack_conductor', 'jack_conductor.c', dependencies: jack, kwargs: unsanitized),
  executable('jack_ports', 'jack_ports.c', dependencies: jack, kwargs: unsanitized),
  executable('jack_rig', 'jack_rig.c', dependencies: jack, kwargs: unsanitized),
  shared_module('asound_module_pcm_paced', 'paced_pcm.c', dependencies: alsa,
    kwargs: unsanitized),
  shared_module('fake_kernel', 'fake_kernel.c', kwargs: unsanitized),
  shared_module('realtime_trap', 'realtime_trap.c', kwargs: unsanitized,
    dependencies: [jack_headers, cc.find_library('dl', required: false)]),
]

foreach name : ['alsa', 'jack', 'keyboards', 'performing', 'play', 'programs', 'record', 'recovery', 'sequence']
  test('live/' + name, pytest_python, args: [run_pytest, files('test_' + name + '.py')],
    depends: [padloom, live_rig], kwargs: pytest_options, suite: 'live')
endforeach

# For qemu_check.py.
executable('sequencer_keys', 'sequencer_keys.c', include_directories: includes, dependencies: alsa)
