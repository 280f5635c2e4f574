alsa = dependency('alsa', required: get_option('alsa'))
jack = dependency('jack', required: get_option('jack'))

program_deps += [alsa, jack, cc.find_library('dl', required: false), declare_dependency(compile_args: [
  '-DHAS_ALSA=@0@'.format(alsa.found().to_int()), '-DHAS_JACK=@0@'.format(jack.found().to_int())])]
program_sources += files(
  'block_clock.c',
  'choice_notes.c',
  'chooser.c',
  'doctor/cards.c',
  'doctor/doctor.c',
  'doctor/files.c',
  'doctor/findings.c',
  'doctor/keyboards.c',
  'doctor/machine.c',
  'doctor/mixer.c',
  'doctor/output.c',
  'doctor/ports.c',
  'doctor/remedies.c',
  'doctor/servers.c',
  'doctor/system.c',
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
  'name_list.c',
  'options.c',
  'output_list.c',
  'renderer.c',
  'server_sockets.c',
  'session/nsm.c',
  'session/supervisor.c',
  'silence.c',
  'test_tone.c',
)

if alsa.found()
  program_sources += files(
    'alsa/cards.c',
    'alsa/library.c',
    'alsa/midi.c',
    'alsa/midi_decoder.c',
    'alsa/output.c',
    'alsa/pcm_encoder.c',
    'alsa/setup.c',
    'alsa/stream.c',
    'alsa/underruns.c',
  )
else
  program_sources += files('alsa/absent.c')
endif

if jack.found()
  program_sources += files(
    'jack/keyboards.c',
    'jack/link.c',
    'jack/listing.c',
    'jack/senders.c',
    'jack/server.c',
    'jack/transport.c',
    'jack/wiring.c',
  )
else
  program_sources += files('jack/absent.c')
endif

avahi = dependency('avahi-client', required: get_option('zeroconf'))
program_deps += avahi
program_sources += files(avahi.found() ? 'zeroconf/zeroconf.c' : 'zeroconf/absent.c')

summary({'JACK': jack.found(), 'ALSA': alsa.found(), 'Zeroconf': avahi.found()}, section: 'Devices', bool_yn: true)
