alsa = dependency('alsa')
jack = dependency('jack')

program_deps += [alsa, jack]
program_sources += files(
  'alsa_output.c',
  'alsa_setup.c',
  'block_clock.c',
  'host.c',
  'jack_link.c',
  'jack_server.c',
  'jack_transport.c',
  'midi_queue.c',
  'null_output.c',
  'pcm_encoder.c',
  'recorder.c',
  'renderer.c',
  'sequencer.c',
  'sequencer_decoder.c',
  'state.c',
  'state_store.c',
  'state_text.c',
  'supervisor.c',
  'take.c',
  'take_file.c',
  'text.c',
  'worker.c',
)

subdir('osc')
