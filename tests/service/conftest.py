import pytest

from devices.studio import Studio
from service.module import Module


@pytest.fixture
def module(tmp_path):
    with Studio(tmp_path) as studio:
        yield Module(studio)
