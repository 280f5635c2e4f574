# These come from the program's own help, so it must be able to run here.
if meson.can_run_host_binaries() and get_option('b_sanitize') == 'none'
  datadir = get_option('datadir')
  help_files = []
  emulator = find_program('exe_wrapper', required: false) # from a cross file
  foreach kind, place : {
    'man': ['padloom.1', get_option('mandir') / 'man1'],
    'bash': ['padloom.bash', datadir / 'bash-completion/completions'],
    'zsh': ['_padloom', datadir / 'zsh/site-functions'],
    'fish': ['padloom.fish', datadir / 'fish/vendor_completions.d'],
  }
    help_files += custom_target(place[0], input: ['from_help.py', 'templates' / kind + '.in'], output: place[0],
      command: [python, '@INPUT0@', kind, padloom, '@INPUT1@', emulator.found() ? emulator : []],
      capture: true, install: true, install_dir: place[1])
  endforeach
endif

# The entry opens the panel.
if civetweb.found()
  subdir('desktop')
endif
