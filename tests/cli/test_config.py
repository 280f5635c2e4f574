"""--config: play's flags from a file."""

import re

import pytest

from support.module import NO_DEVICES
from support.program import SOURCE_ROOT, run


def test_keys_are_flags_and_paths_start_beside_the_file(module, tmp_path):
    config = tmp_path / "padloom.conf"
    config.write_text("[play]\naudio = null\nMIDI = none ; quiet\nblock = 64\nrate = 22050\nno_connect = no\n"
                      "patch = sine.ini\nstate = kept/state.ini\n"
                      "set = filter/q=2\nset = filter/cutoff = 1 kHz\nset = pan=0.5\n", encoding="utf-16")
    module.spawn("--block", 128, "--set", "pan=-1", "--config", config)
    client = module.connect()
    assert [client.get(path) for path in ("/filter/q", "/filter/cutoff", "/pan")] == [2, 1000, -1]
    module.stop()
    assert '"Test Sine" through the silent null output at 22050 Hz, 128 frames' in module.log()
    assert module.state.exists()


@pytest.mark.parametrize("answer, connections", [("yes", []), ("no", ["system:playback_1"])])
def test_a_switch_takes_yes_or_no(module, tmp_path, answer, connections):
    (tmp_path / "padloom.conf").write_text(f"no-connect = {answer}\naudio = jack\nmidi = none\n")
    module.studio.start_server()
    module.studio.play("--config", tmp_path / "padloom.conf")
    assert module.studio.connections("padloom:out_l") == connections


@pytest.mark.parametrize("line, cause", [
    ("adio = null", "the nearest is 'audio'"), ("audio = oss", "not 'oss'"), ("rate = 12", "22050 to 192000"),
    ("patch =", "needs a value"), ("no-connect = maybe", "yes or no"), ("block = 128", "on line 1"),
    ("config = other.conf", "cannot include another"), ("[audio]", "unknown section"),
    ("filter/cutoff = 800", "'set = filter/cutoff=VALUE'"), ("set = filter/cutof=1", "filter/cutoff"),
    ("set = filter/cutoff=loud", "loud"), ("set = filter/cutoff", "PATH=VALUE"),
])
def test_a_fault_names_its_file_line_and_cause(tmp_path, line, cause):
    config = tmp_path / "padloom.conf"
    config.write_text(f"block = 64\n\n{line}\n")
    message = run("--config", config, *NO_DEVICES, "--osc", "off", status=1).stderr
    assert message.startswith(f"{config}:3: ") and cause in message and message.count("\n") == 1


def test_every_flag_of_play_is_a_key(tmp_path):
    """Each is given no value, so its own reader must be the one to refuse it."""
    keys = [key for key in re.findall(r"^  --([-\w]+)", run("play", "--help").stdout, re.MULTILINE)
            if key != "config"]
    assert len(keys) > 10
    for key in keys:
        (tmp_path / "padloom.conf").write_text(f"{key} =\n")
        message = run("--config", tmp_path / "padloom.conf", status=1).stderr
        assert re.search(rf":1: (--{key} needs a value|{key} takes )", message), message


@pytest.mark.parametrize("with_examples", [False, True])
def test_the_shipped_file_plays(module, tmp_path, with_examples):
    text = (SOURCE_ROOT / "packaging/padloom.conf").read_text()
    if with_examples:
        text = re.sub(r"^#(?=\w)", "", text.replace("audio = alsa\n", ""), flags=re.MULTILINE)
    (tmp_path / "padloom.conf").write_text(text)
    client = module.start("--config", tmp_path / "padloom.conf")
    assert (client.get("/master/polyphony") == 48) == with_examples
    assert client.get("/master/match_levels") == "on"
