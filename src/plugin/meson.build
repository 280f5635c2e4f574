subdir('window')

# What a plug-in of any format needs.
instance_sources = files('instance.c', 'midnam.c')
editor_sources = files('editor.c')

subdir('lv2')
