library_sources += files('fault.c', 'hint.c', 'params.c', 'path.c', 'quantity.c', 'spec.c', 'steps.c', 'value.c')
