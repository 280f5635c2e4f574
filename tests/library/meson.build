# For scripts/check-library.
executable('play_each', 'play_each.c', dependencies: core_dep, build_by_default: false)
