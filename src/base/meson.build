library_sources += files(
  'address.c',
  'bell.c',
  'fair_lock.c',
  'fault.c',
  'file.c',
  'file_moves.c',
  'file_path.c',
  'folders.c',
  'held_keys.c',
  'job_queue.c',
  'json.c',
  'memory.c',
  'name.c',
  'neutral.c',
  'number.c',
  'pages.c',
  'report.c',
  'ring.c',
  'spelling.c',
  'text.c',
  'utf8.c',
  'worker.c',
)

qrencode = dependency('libqrencode', required: get_option('qr'))
library_deps += qrencode
library_sources += files(qrencode.found() ? 'qr.c' : 'qr_absent.c')
