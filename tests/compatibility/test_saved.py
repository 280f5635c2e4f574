"""The patch, the setup and the state that each release saved open whole, and sound as they did."""

import pytest

from compatibility.programs import RELEASED, released_rows
from compatibility.saved import (RELEASES, SAVED_FILES, TOLERANCE_DB, distance_db, fingerprint, flags_for,
                                 released_sounds, resume, value_rows)
from support.program import run


def assert_is_as_released(kind, file, name):
    assert dict(value_rows(kind, file)) == dict(released_rows(f"{name}-values.txt"))
    assert distance_db(released_sounds()[kind, f"{name}.ini"], fingerprint(f"--{kind}", file)) < TOLERANCE_DB


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("kind, stem", SAVED_FILES)
def test_a_saved_file_opens_whole_and_sounds_the_same(release, kind, stem):
    file = RELEASED / release / f"{stem}.ini"
    assert run("check", file).stderr == ""
    assert_is_as_released(kind, file, f"{release}/{stem}")


@pytest.mark.parametrize("release", RELEASES)
def test_a_service_restarted_on_a_released_state_loses_no_edit(release, module):
    playing = resume(module, RELEASED / release / "state.ini")
    assert "resumed.ini" not in module.log()
    assert_is_as_released("setup", playing, f"{release}/state")


@pytest.mark.parametrize("edit", [
    "master/volume=-2.3", "filter/cutoff=1600", "layer/2/add/2/pitch/coarse=8", "layer/3/sub/stages=2",
    "layer/4/paf/shift=30", "layer/5/wave/mix=0.45", "fx/3/reverb/decay=2", "route/1/amount=1.3",
    "bind/1/range=1 5", "tuning/reference_pitch=441", "master/tempo=134", "part/2/pan=-0.4", "send/1/send2=0",
])
def test_a_small_change_of_sound_would_be_caught(edit):
    name = ("setup", f"{RELEASES[0]}/setup.ini")
    assert distance_db(released_sounds()[name], fingerprint(*flags_for(*name), "--set", edit)) > TOLERANCE_DB
