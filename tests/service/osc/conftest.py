import pytest

from devices.studio import Studio


@pytest.fixture
def studio(tmp_path):
    with Studio(tmp_path) as studio:
        studio.env["XDG_DATA_HOME"] = str(tmp_path / "data")
        yield studio
