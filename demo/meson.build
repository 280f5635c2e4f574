demo_piece = custom_target('demo.mid', input: 'compose.py', output: 'demo.mid',
  command: [python, '@INPUT@', '@OUTPUT@'], install: true, install_dir: get_option('datadir') / 'padloom')
install_data('ensemble.ini', rename: 'demo-ensemble.ini', install_dir: get_option('datadir') / 'padloom')
