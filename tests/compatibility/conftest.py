import pytest

from compatibility.programs import empty_home


@pytest.fixture(autouse=True)
def module():
    with empty_home() as module:
        yield module
