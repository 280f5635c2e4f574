"""A player's tasks in Firefox, which runs where it can reach nothing but the panel."""

import pytest

from devices.studio import Studio
from service.web.firefox import Firefox
from service.web.gig import TASKS
from service.web.served import Served
from support.network import raise_loopback


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    raise_loopback()
    with Studio(tmp_path_factory.mktemp("firefox")) as studio:
        yield Firefox(studio)


@pytest.mark.parametrize("task", TASKS)
def test_a_player_can(firefox, studio, task):
    served = Served(studio)
    firefox.get(served.url)
    firefox.wait_for_texts("h1", "Test Sine")
    task(firefox, served)
    served.player.stop()
