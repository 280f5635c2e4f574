library_sources += files('chart.c', 'param_list.c', 'plot.c', 'sfz.c', 'tables.c')
