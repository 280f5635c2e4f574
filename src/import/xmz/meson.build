library_sources += files('mixer.c', 'part.c', 'scale.c', 'translate.c')
