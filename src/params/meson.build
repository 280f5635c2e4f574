library_sources += files('hint.c', 'params.c', 'path.c', 'quantity.c', 'spec.c', 'steps.c', 'value.c')
