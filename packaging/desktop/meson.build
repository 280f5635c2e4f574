# A launcher's PATH may lack the prefix, so the entry names the whole path. Its backslashes are unescaped twice.
program_path = (get_option('prefix') / get_option('bindir') / 'padloom').replace('\\', '\\\\\\\\').replace('%', '%%')
foreach special : ['"', '`', '$']
  program_path = program_path.replace(special, '\\\\' + special)
endforeach
configure_file(input: 'padloom.desktop.in', output: 'padloom.desktop',
  configuration: {'PROGRAM': '"@0@"'.format(program_path)}, install_dir: get_option('datadir') / 'applications')

install_data('urn.padloom.synth.metainfo.xml', install_dir: get_option('datadir') / 'metainfo')
foreach size, icon : {'scalable': 'icon.svg', '192x192': 'icon-192.png', '512x512': 'icon-512.png'}
  install_data('../../web' / icon, rename: 'padloom.' + icon.split('.')[1],
    install_dir: get_option('datadir') / 'icons/hicolor' / size / 'apps')
endforeach
