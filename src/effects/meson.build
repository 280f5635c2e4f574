library_sources += files('effect.c', 'presets.c', 'sweep.c')
per_kernel_sources += files('reverb_combs.c', 'reverb_network.c')

# Each effect's own file is named by its line in the list.
foreach line : import('fs').read('../params/effect_list.def').split('\n')
  if line.startswith('#include')
    per_kernel_sources += files(line.split('/')[2].split('.')[0] + '.c')
  endif
endforeach
