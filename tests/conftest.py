import pytest

from devices.studio import Studio
from support.module import Module


@pytest.fixture
def studio(tmp_path):
    with Studio(tmp_path) as studio:
        yield studio


@pytest.fixture
def module(studio):
    return Module(studio)
