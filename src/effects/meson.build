library_sources += files('effect.c', 'presets.c', 'reverb_combs.c', 'reverb_network.c', 'sweep.c')

# Each effect's own file is named by its line in the list.
foreach line : import('fs').read('../params/effect_list.def').split('\n')
  if line.startswith('#include')
    library_sources += files(line.split('/')[2].split('.')[0] + '.c')
  endif
endforeach
