libzip = dependency('libzip', version: '>= 1.6', required: get_option('zip'))
library_deps += libzip
library_sources += files('arrivals.c', 'backup.c', 'capturing.c', 'checking.c', 'download.c', 'kinds.c', 'placing.c',
  'restoring.c', 'snapshot.c', 'stored.c', 'upload.c', 'workspace.c')
library_sources += libzip.found() ? files('archive.c', 'zip_index.c') : files('archive_absent.c')
