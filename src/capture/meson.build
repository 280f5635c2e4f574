library_sources += files('analysis.c', 'bands.c', 'comparison.c', 'contour.c', 'extent.c', 'groups.c', 'level.c',
  'patch.c', 'peaks.c', 'pitch.c', 'spectra.c', 'summary.c', 'tones.c', 'vibrato.c')
