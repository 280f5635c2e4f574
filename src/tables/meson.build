library_sources += files(
  'builder.c',
  'cache.c',
  'fft.c',
  'oscillator.c',
  'partials.c',
  'profile.c',
  'recipe.c',
  'spectrum.c',
  'store.c',
  'supply.c',
  'table.c',
  'table_set.c',
)
