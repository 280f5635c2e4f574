unit_tests += ['engine/blocks', 'engine/midi', 'engine/modulators', 'engine/morph', 'engine/playing',
  'engine/purity', 'engine/stealing']
