unit_tests += ['formats/midi_file', 'formats/scala', 'formats/sound_file']
unit_tests += ['formats/special_files', 'formats/text', 'formats/xiz']
threaded_tests += ['formats/ini']
