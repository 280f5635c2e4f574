"""The loudness of sounds on one chord, for the test of master/match_levels and scripts/survey-levels."""

import warnings
from pathlib import Path

import numpy as np

from support import midi
from support.audition import loudness_lufs, play

CHORD = [event for key in (48, 55, 64, 72) for event in midi.note(0, 2, key, 100)]
INSTALLED = [Path("/usr/share/zynaddsubfx"), Path("/usr/share/yoshimi")]
NEAR_DB, NEAR_SHARE = 6, 0.9


def instruments_under(folders):
    return sorted(path for folder in folders for path in folder.rglob("*")
                  if path.suffix.lower() in (".xiz", ".xiy") and path.is_file())


def chord_lufs(patch, *flags):
    """Minus infinity where nothing passes the standard's gate."""
    samples = play(CHORD, "--patch", patch, *flags, tail_s=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        return float(np.nan_to_num(loudness_lufs(samples), nan=-np.inf))


def share_near(levels_lufs, goal_lufs):
    return float(np.mean(np.abs(np.array(levels_lufs) - goal_lufs) <= NEAR_DB))
