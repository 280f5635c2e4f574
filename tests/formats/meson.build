unit_tests += ['formats/ini', 'formats/midi_file']
