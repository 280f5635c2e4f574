library_sources += files(
  'backlog.c',
  'commands.c',
  'edits.c',
  'engine.c',
  'governor.c',
  'monitor.c',
  'notices.c',
  'tick.c',
  'midi/bindings.c',
  'midi/channel.c',
  'midi/control_change.c',
  'midi/controllers.c',
  'midi/data_entry.c',
  'midi/general_midi.c',
  'midi/keys.c',
  'midi/midi.c',
  'midi/modes.c',
  'midi/mpe.c',
  'midi/program_change.c',
  'midi/system.c',
  'mix/effect_slot.c',
  'mix/instrument.c',
  'mix/mix.c',
  'mix/mixer.c',
  'mix/patch_mixer.c',
  'modulation/controls.c',
  'modulation/envelope.c',
  'modulation/lfo.c',
  'modulation/matrix.c',
  'modulation/modulators.c',
  'modulation/offsets.c',
  'modulation/routes.c',
  'modulation/shared_targets.c',
  'songs.c',
  'sources/pad.c',
  'time/chord.c',
  'time/midi_clock.c',
  'time/sequencer.c',
  'time/step.c',
  'time/tempo.c',
  'voice/batches.c',
  'voice/lifecycle.c',
  'voice/notes.c',
  'voice/planner.c',
  'voice/pool.c',
  'voice/portamento.c',
  'voice/stealing.c',
  'voice/tuning.c',
)

per_kernel_sources += files('sources/bands_render.c')
unfused_sources += files('sources/bands.c', 'sources/cycles.c', 'sources/oscillator.c', 'sources/wave_shaper.c',
  'voice/ramps.c')

# Each source's own file is named by its line in the list.
foreach line : import('fs').read('../params/source_list.def').split('\n')
  if line.startswith('#include') and not line.contains('/pad.')
    unfused_sources += files('sources' / line.split('/')[2].split('.')[0] + '.c')
  endif
endforeach
