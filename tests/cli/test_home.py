"""A `~` that begins a path. The home folder is the test's own."""

import math
import struct
import wave

import pytest

from support.module import NO_DEVICES
from support.program import run

SMALL = "[pad]\ntable_size = 4096\n"


@pytest.fixture
def elsewhere(tmp_path, monkeypatch):
    """The current folder, which is not the home."""
    folder = tmp_path / "elsewhere"
    folder.mkdir()
    monkeypatch.chdir(folder)
    (tmp_path / "bank").mkdir()
    (tmp_path / "bank/001-mine.ini").write_text(SMALL + "[filter]\ncutoff = 123\n")
    (tmp_path / "setup.ini").write_text(SMALL + "[master]\nvolume = -7\n")
    (tmp_path / "fifth.scl").write_text("Fifth\n2\n3/2\n2/1\n")
    with wave.open(str(tmp_path / "cycle.wav"), "wb") as cycle:
        cycle.setparams((1, 2, 48000, 0, "NONE", ""))
        cycle.writeframes(struct.pack("<64h", *(round(9000 * math.sin(math.pi * i / 32)) for i in range(64))))
    return folder


@pytest.mark.parametrize("in_a_file", [False, True])
def test_flags_and_the_configuration_start_from_home(module, tmp_path, elsewhere, in_a_file):
    options = {"state": "~/kept/state.ini", "bank": "~/bank", "setup": "~/setup.ini", "scl": "~/fifth.scl",
               "patch": "~/bank/001-mine.ini", "record-dir": "~", "set": "part/2/patch=~/bank/001-mine.ini"}
    (elsewhere / "padloom.conf").write_text("".join(f"{key} = {value}\n" for key, value in options.items()))
    module.spawn(*NO_DEVICES, *(["--config=~/elsewhere/padloom.conf"] if in_a_file
                                else [f"--{key}={value}" for key, value in options.items()]))
    client = module.connect()
    client.send("/load", "bank/mine")
    client.send("/record/start", "take")
    paths = ["/filter/cutoff", "/part/2/filter/cutoff", "/master/volume", "/tuning/name"]
    assert [client.get(path) for path in paths] == [123, 123, -7, "Fifth"]
    module.stop()
    assert module.state.exists() and (tmp_path / "take.wav").exists()
    assert [path.name for path in elsewhere.iterdir()] == ["padloom.conf"]


@pytest.mark.parametrize("flag", ["--setup", "--state"])
def test_a_setup_or_a_state_names_patches_and_waves_from_home(module, elsewhere, flag):
    (elsewhere / "stage.ini").write_text("[part/1]\npatch = ~/bank/001-mine.ini\n"
                                         "[part/1/wave/1]\nfile = ~/cycle.wav\n")
    module.spawn(*NO_DEVICES, flag, elsewhere / "stage.ini")
    client = module.connect()
    assert [client.get("/filter/cutoff"), client.get("/wave/1/wave")] == [123, "custom"]
    client.send("/wave/1/file", "~/cycle.wav")
    assert "not a plain name" in client.refusal()


def test_an_output_goes_home_and_another_tilde_is_a_letter(tmp_path, elsewhere):
    for output in "~/plot.svg", "~plot.svg":
        run("plot", "--patch=~/bank/001-mine.ini", f"-o={output}", env={"HOME": str(tmp_path)})
    assert (tmp_path / "plot.svg").exists() and [path.name for path in elsewhere.iterdir()] == ["~plot.svg"]


def test_an_edit_to_a_patch_named_from_home_is_noticed_at_the_next_start(module, tmp_path, elsewhere):
    for cutoff in 200, 300:
        (tmp_path / "edited.ini").write_text(f"{SMALL}[filter]\ncutoff = {cutoff}\n")
        assert module.start("--patch=~/edited.ini").get("/filter/cutoff") == cutoff
        module.stop()


def test_a_state_left_in_a_folder_named_tilde_is_brought_home(module, tmp_path, elsewhere):
    module.leave_at(456)
    (elsewhere / "~").mkdir()
    module.state.rename(elsewhere / "~/state.ini")
    (elsewhere / "padloom.conf").write_text("state = ~/state.ini\n")
    module.spawn(*NO_DEVICES, "--config", elsewhere / "padloom.conf")
    assert module.connect().get("/filter/cutoff") == 456
    module.stop()
    assert (tmp_path / "state.ini").stat().st_mode & 0o777 == 0o600
    assert not (elsewhere / "~/state.ini").exists()
