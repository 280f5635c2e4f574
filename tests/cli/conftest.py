"""Gives every command-line test an empty working folder and home, and a short phrase to play."""

import pytest

from support import midi


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_DATA_HOME", str(home / "data"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))


@pytest.fixture(scope="session")
def one_note(tmp_path_factory):
    """A4 from 0 to 0.5 s, where the file ends."""
    return midi.write_midi(tmp_path_factory.mktemp("midi") / "note.mid", midi.note(0, 0.5, 69))


@pytest.fixture(scope="session")
def phrase(tmp_path_factory):
    """One second of overlapping notes, pedal, bend and controllers, none on the edge of a block."""
    events = (midi.note(0.0013, 0.4, 48, 90) + midi.note(0.1007, 0.2, 64, 60) + midi.note(0.3501, 0.5, 64)
              + midi.note(0.5209, 0.3, 79, 120) + midi.control(0.2503, 64, 127) + midi.control(0.7001, 64, 0)
              + midi.bend(0.4507, 3000) + midi.control(0.1501, 1, 90) + midi.control(0.6007, 74, 100)
              + midi.control(0.6503, 75, 110))
    return midi.write_midi(tmp_path_factory.mktemp("midi") / "phrase.mid", events, length_s=1)
