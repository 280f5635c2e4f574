"""A project in real Ardour: made and saved in one process, then opened and exported in another."""

import shutil
import subprocess
import xml.etree.ElementTree as xml
from pathlib import Path

import numpy as np
import pytest

from devices.studio import Studio
from plugin.bundle import ports
from plugin.hosts import prepare
from support import measure, midi
from support.program import PADLOOM, TIMEOUT_S
from support.wav import read_wav

SCRIPTS = Path(__file__).with_name("ardour")
# The command and the folders carry the major version: 7 in Debian 12, and 8 in Debian 13.
LUA = max(Path("/usr/bin").glob("ardour[0-9]*-lua"), default=Path("ardour-lua"))
ARDOUR = LUA.name.removesuffix("-lua")
RATE_HZ, LENGTH_S, TICKS_PER_S = 48000, 4, 2 * 1920
EXPORT_ID = "0f0e0d0c-0000-4000-8000-000000000001"
MARIMBA = 33

# Its tables take far longer to build than Ardour's run-up to an export does.
PATCH = ('[patch]\nname = "Sine \\"ü\\""\n[pad]\nbandwidth = 0.1\ntable_size = 1048576\n'
         "[pitch]\ncoarse = 12\n[amp_env]\nattack = 0\nrelease = 0.02\n")
SONG = [*midi.note(0, 2, 57), (2.5, bytes([0xC0, MARIMBA])), *midi.note(2.5, 0.5, 48)]
TUNING = {0: 0, 0.9: 0, 1: 100, 2.2: 100, 2.3: 0, LENGTH_S: 0}  # Cents, by time.


def lua(studio, script, *arguments):
    process = studio.spawn("timeout", TIMEOUT_S, LUA, SCRIPTS / script, *arguments,
                           stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    log = process.communicate()[0]
    assert process.returncode == 0 and "Error" not in log and "Padloom: " not in log, log


def add_song(project):
    """Ardour's Lua can neither import MIDI nor draw automation, so these are written into its file."""
    tree = xml.parse(project / "song.ardour")
    midi.write_midi(project / "interchange/song/midifiles/notes.mid", SONG, LENGTH_S)
    xml.SubElement(tree.find("Sources"), "Source", name="notes.mid", type="midi", id="9001", flags="",
                   origin="")
    xml.SubElement(tree.find("Playlists/Playlist"), "Region", {
        "name": "notes", "id": "9002", "type": "midi", "source-0": "9001", "master-source-0": "9001",
        "start": "b0", "length": f"b{LENGTH_S * TICKS_PER_S}@b0"})
    index = next(port["index"] for port in ports() if port["symbol"] == "tune")
    lane = tree.find(f".//Processor[@name='Padloom']//AutomationList[@automation-id='parameter-{index}']")
    lane.set("state", "Play")
    xml.SubElement(lane, "events").text = "".join(f"b{round(time_s * TICKS_PER_S)} {cents}\n"
                                                  for time_s, cents in TUNING.items())
    tree.write(project / "song.ardour")


def add_float_export(folder):
    folder.mkdir(parents=True, exist_ok=True)
    shipped = xml.parse(f"/usr/share/{ARDOUR}/export/BWAV 32float Export.format").getroot().get("id")
    preset = xml.parse(f"/usr/share/{ARDOUR}/export/wav.preset")
    preset.getroot().attrib |= {"id": EXPORT_ID, "name": "Float"}
    preset.find("ExportFormat").set("id", shipped)
    preset.write(folder / "float.preset")


@pytest.fixture(scope="module")
def mix(tmp_path_factory):
    with Studio(tmp_path_factory.mktemp("ardour")) as studio:
        prepare(studio)
        bank, project = studio.folder / "bank", studio.folder / "song"
        bank.mkdir()
        (bank / "001-own sine.ini").write_text(PATCH)
        studio.tool("env", "XDG_DATA_DIRS=/nonexistent", PADLOOM, "presets", "--bank", bank)
        lua(studio, "create.lua", project, "own sine")
        shutil.rmtree(bank)
        shutil.rmtree(studio.folder / ".lv2/padloom-banks.lv2")
        add_song(project)
        add_float_export(studio.folder / f"config/{ARDOUR}/export")
        lua(studio, "export.lua", project, EXPORT_ID, LENGTH_S * RATE_HZ)
        file, = project.glob("mix*.wav")
        return read_wav(file)


def onset(samples):
    return np.flatnonzero(np.abs(samples).max(axis=1) > 1e-6)[0]


def test_the_saved_sound_plays_from_the_first_frame(mix):
    assert (mix.rate_hz, mix.length_s) == (RATE_HZ, LENGTH_S)
    assert onset(mix.samples) <= 1
    held_db = measure.rms_db(mix.between(0.1, 0.8))
    assert measure.rms_db(mix.between(0.001, 0.011)) == pytest.approx(held_db, abs=0.5)
    assert measure.pitch_hz(mix.between(0.1, 0.8), RATE_HZ) == pytest.approx(440, abs=0.05)


def test_automation_moves_a_held_note(mix):
    assert measure.pitch_hz(mix.between(1.2, 1.9), RATE_HZ) == pytest.approx(measure.key_hz(70), abs=0.05)


def test_the_note_after_a_program_change_is_on_time_and_has_the_new_sound(mix):
    assert onset(mix.between(2.25, 3)) == pytest.approx(0.25 * RATE_HZ, abs=2)
    assert measure.pitch_hz(mix.between(2.5, 3), RATE_HZ) == pytest.approx(measure.key_hz(48), rel=0.005)
