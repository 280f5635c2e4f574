library_sources += files(
  'by_name.c',
  'outbox.c',
  'patches.c',
  'rig.c',
  'settings.c',
  'settings_file.c',
  'synth.c',
)

library_sources += custom_target('factory.c', input: ['embed_patches.py', factory_patches], output: 'factory.c',
  command: [python, '@INPUT0@', '@OUTPUT@', factory_patches])
