"""master/match_levels on a sample of the packaged instruments. scripts/survey-levels plays them all."""

import numpy as np
import pytest

from support.audition import factory_files
from support.levels import INSTALLED, NEAR_SHARE, chord_lufs, instruments_under, share_near
from support.program import SANITIZED


def test_matching_brings_instruments_to_the_factorys_loudness():
    sample = instruments_under(INSTALLED[:1])[::100 if SANITIZED else 25]
    if not sample:
        pytest.skip("zynaddsubfx-data is not installed")
    factory = list(factory_files())[::12 if SANITIZED else 4]
    factory_lufs = np.median([chord_lufs(f"factory/{name}") for name in factory])
    matched = [chord_lufs(path, "--set", "master/match_levels=on") for path in sample]
    assert share_near(matched, factory_lufs) >= NEAR_SHARE
    assert np.median(np.abs(np.array(matched) - factory_lufs)) < 2
    assert share_near([chord_lufs(path) for path in sample[::4]], factory_lufs) < NEAR_SHARE
