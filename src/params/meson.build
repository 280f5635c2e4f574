library_sources += files('fault.c', 'params.c', 'path.c', 'quantity.c', 'spec.c', 'value.c')
