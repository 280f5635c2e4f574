unit_tests += ['engine/add', 'engine/blocks', 'engine/keyboards', 'engine/midi', 'engine/modulators', 'engine/morph', 'engine/parts',
  'engine/playing', 'engine/protocol', 'engine/tuning',
  'engine/purity', 'engine/stealing', 'engine/paf', 'engine/sub', 'engine/wave', 'engine/clock', 'engine/sequencer']
