unit_tests += ['engine/blocks', 'engine/midi', 'engine/morph', 'engine/purity', 'engine/stealing']
