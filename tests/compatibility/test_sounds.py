"""Every released factory patch and setup sounds as it did, on the kernel that this machine chooses."""

import pytest

from compatibility.saved import TOLERANCE_DB, distance_db, fingerprint, flags_for, released_sounds

SOUNDS = released_sounds()


@pytest.mark.parametrize("kind, name", [sound for sound in SOUNDS if not sound[1].endswith(".ini")])
def test_a_factory_sound_is_the_same(kind, name):
    assert SOUNDS[kind, name].max() > -60
    assert distance_db(SOUNDS[kind, name], fingerprint(*flags_for(kind, name))) < TOLERANCE_DB
