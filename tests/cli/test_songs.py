"""Real MIDI files, from Debian's openttd-openmsx, render finite, audible and under 0 dBFS."""

from pathlib import Path

import numpy as np
import pytest

from support.measure import peak_db, rms_db
from support.program import SANITIZED, render

SONGS = sorted(Path("/usr/share/games/openttd/baseset/openmsx").glob("*.mid"))
# They add up to an hour of music, which is too long for a sanitizer.
PLAYED = sorted(SONGS, key=lambda song: song.stat().st_size)[:2] if SANITIZED else SONGS


def test_the_whole_collection_is_there():
    assert len(SONGS) >= 31


@pytest.mark.parametrize("song", PLAYED, ids=lambda song: song.stem)
def test_a_song_renders_cleanly(song):
    sound = render(song, "out.wav")
    Path("out.wav").unlink()  # pytest keeps its folders, and these would fill them with gigabytes.
    assert sound.length_s > 30
    assert np.isfinite(sound.samples).all()
    assert peak_db(sound.samples) < 0
    assert rms_db(sound.samples) > -50
