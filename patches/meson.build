factory_patches = files(
  'factory/001-wide-pad.ini',
  'factory/002-ensemble-strings.ini',
  'factory/003-glass-bell.ini',
  'factory/004-chapel-organ.ini',
  'factory/005-soft-keys.ini',
  'factory/006-polar-wind.ini',
)

# The library holds its own copy; these are for reading and for starting one's own.
install_data(factory_patches, install_dir: get_option('datadir') / 'padloom' / 'patches' / 'factory')
