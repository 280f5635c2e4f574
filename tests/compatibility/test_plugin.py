"""What projects keep of the plug-in: its ports, its presets' names and its state."""

import pytest

from compatibility import lv2
from compatibility.programs import RELEASED, released_rows
from compatibility.saved import RELEASES
from compatibility.test_saved import assert_is_as_released


@pytest.mark.parametrize("name", lv2.LISTS)
def test_nothing_has_left_a_list(name):
    released, today = released_rows(name), lv2.LISTS[name]()
    assert released and [row for row in released if row not in today] == []


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_setup_goes_through_todays_state_whole(release):
    lv2.save_state(RELEASED / release / "setup.ini", "state.txt")
    assert_is_as_released("setup", lv2.restore("state.txt"), f"{release}/setup")


@pytest.mark.parametrize("release", [name for name in RELEASES if (RELEASED / name / lv2.STATE).exists()])
def test_a_released_state_opens_whole_and_sounds_the_same(release):
    assert_is_as_released("setup", lv2.restore(RELEASED / release / lv2.STATE), f"{release}/setup")
