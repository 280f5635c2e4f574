unit_tests += ['formats/ini', 'formats/midi_file']
unit_tests += 'formats/scala'
