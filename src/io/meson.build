alsa = dependency('alsa')
jack = dependency('jack')

program_deps += [alsa, jack, cc.find_library('dl', required: false)]
program_sources += files(
  'alsa_cards.c',
  'alsa_output.c',
  'alsa_setup.c',
  'alsa_stream.c',
  'block_clock.c',
  'held_keys.c',
  'host.c',
  'hush.c',
  'jack_keyboards.c',
  'jack_link.c',
  'jack_senders.c',
  'jack_server.c',
  'jack_transport.c',
  'jack_wiring.c',
  'midi_input.c',
  'midi_queue.c',
  'null_output.c',
  'output_search.c',
  'pcm_encoder.c',
  'playback.c',
  'realtime.c',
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
  'underruns.c',
  'worker.c',
)

subdir('osc')
subdir('web')
