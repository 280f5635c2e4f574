library_sources += files(
  'banks.c',
  'by_name.c',
  'chores.c',
  'folders.c',
  'learn.c',
  'outbox.c',
  'patches.c',
  'remote.c',
  'rig.c',
  'rig_effects.c',
  'rig_update.c',
  'settings.c',
  'settings_file.c',
  'settings_save.c',
  'synth.c',
  'tuning_files.c',
  'watch.c',
  'zyn_nrpn.c',
)

library_sources += custom_target('factory.c', input: ['embed_patches.py', factory_patches], output: 'factory.c',
  command: [python, '@INPUT0@', '@OUTPUT@', factory_patches])
