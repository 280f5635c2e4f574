library_sources += files('cycle_file.c', 'gen_padsynth.c', 'ini.c', 'ini_edit.c', 'ini_line.c', 'midi_file.c', 'midi_track.c', 'scala.c', 'scala_layout.c', 'sound_file.c', 'text.c')
library_sources += files('foreign.c', 'tun.c', 'tun_formula.c', 'tun_layout.c')
library_sources += files('xiz.c', 'xiz_text.c', 'xiz_tree.c')
library_sources += files('clip_file.c')
