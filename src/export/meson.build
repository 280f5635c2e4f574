program_sources += files('chart.c', 'plot.c', 'sfz.c', 'tables.c')
