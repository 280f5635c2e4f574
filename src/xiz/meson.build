library_sources += files('curves.c', 'effect_presets.c', 'effects.c')
