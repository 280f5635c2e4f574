alsa = dependency('alsa')
jack = dependency('jack')

program_deps += [alsa, jack, cc.find_library('dl', required: false)]
program_sources += files(
  'alsa/cards.c',
  'alsa/midi.c',
  'alsa/midi_decoder.c',
  'alsa/output.c',
  'alsa/pcm_encoder.c',
  'alsa/setup.c',
  'alsa/stream.c',
  'alsa/underruns.c',
  'block_clock.c',
  'jack/keyboards.c',
  'jack/link.c',
  'jack/senders.c',
  'jack/server.c',
  'jack/transport.c',
  'jack/wiring.c',
  'manager.c',
  'midi_input.c',
  'midi_queue.c',
  'null_output.c',
  'output_search.c',
  'playback.c',
  'realtime.c',
  'record/file.c',
  'record/recorder.c',
  'record/recording.c',
  'renderer.c',
  'session/supervisor.c',
  'silence.c',
)
