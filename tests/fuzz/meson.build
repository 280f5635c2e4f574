# A target is NAME.c, with its seeds in seeds/NAME/ and, if it has one, dictionaries/NAME.dict.
fuzz_targets = [
  'capture',
  'ini',
  'midi_file',
  'osc',
  'oscquery',
  'scala',
  'setlist',
  'tuning',
  'wavetable',
  'xiz',
  'xmz',
]
if libzip.found()
  fuzz_targets += 'upload'
endif

fuzz_deps = support_deps
fuzz_support = static_library('fuzz_support', 'fuzz.c', dependencies: fuzz_deps)
fuzz_replay = static_library('fuzz_replay', 'replay.c', dependencies: fuzz_deps)
foreach name : fuzz_targets
  if get_option('libfuzzer')
    executable('fuzz_' + name, name + '.c', link_with: fuzz_support, dependencies: fuzz_deps,
      link_args: '-fsanitize=fuzzer')
  else
    test('fuzz/' + name,
      executable('fuzz_' + name, name + '.c', link_with: [fuzz_replay, fuzz_support], dependencies: fuzz_deps),
      args: meson.current_source_dir() / 'seeds' / name,
      suite: 'unit', protocol: 'tap', env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'}, timeout: 300)
  endif
endforeach
