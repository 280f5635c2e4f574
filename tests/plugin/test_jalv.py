"""Live in real jalv, on a JACK server, with and without its window."""

import subprocess

import pytest

from devices.studio import SINE_PATCH, wait_until
from plugin.bundle import BUNDLE, URI
from plugin.hosts import Screen, children, is_running, prepare, shows_panel, sockets
from support import measure
from support.program import PADLOOM

SEARCH_FIELD, FIRST_PATCH = (120, 160), (120, 206)  # On the screen, under jalv's menu bar.


class Jalv:
    def __init__(self, studio, *command, **options):
        self.studio = studio
        studio.start_server()
        self.process = studio.spawn(*command, URI, stdout=subprocess.DEVNULL, **options)
        wait_until(lambda: "Padloom:right" in studio.tool("jack_lsp"), "jalv")
        self.keyboard = studio.add_keyboard()
        self.tape = self.keyboard.tape
        for ends in (("keys:out", "Padloom:events"), ("Padloom:left", "keys-tape:left"),
                     ("Padloom:right", "keys-tape:right")):
            wait_until(lambda: studio.spawn("jack_connect", *ends).wait() == 0, "jalv to be active")

    def say(self, line):
        print(line, file=self.process.stdin, flush=True)

    def strike(self, key):
        self.keyboard.play((0, [0xB0, 120, 0]))
        self.tape.wait_for_silence()
        self.keyboard.play((0, [0x90, key, 100]))
        self.tape.wait_for_sound()

    def pitch_hz(self):
        return measure.pitch_hz(self.tape.listen(0.5), self.tape.rate_hz)

    def dies_away(self):
        """Whether a held key does, as a marimba's does and the default pad's does not."""
        self.strike(81)
        first_db = measure.rms_db(self.tape.listen(0.2))
        self.tape.listen(1.2)
        return measure.rms_db(self.tape.listen(0.2)) < first_db - 15


def test_the_turtle_is_valid(studio):
    prepare(studio).patch.rename(studio.folder / "001-a \"b\".ini")
    studio.tool("env", "XDG_DATA_DIRS=/nonexistent", PADLOOM, "presets", "--bank", studio.folder)
    own = list(studio.folder.glob(".lv2/padloom-banks.lv2/*.ttl"))
    assert len(own) == 2 and "Found 0 errors" in studio.tool("lv2_validate", *BUNDLE.glob("*.ttl"), *own)
    assert "Instrument Plugin" in studio.tool("lv2info", URI)


def test_it_plays_live_loads_presets_and_listens_nowhere(studio):
    bank = prepare(studio).folder / "own"
    bank.mkdir()
    (bank / "001-sine.ini").write_text(SINE_PATCH + "[pitch]\ncoarse = 7\n")
    studio.tool("env", "XDG_DATA_DIRS=/nonexistent", PADLOOM, "presets", "--bank", bank)
    jalv = Jalv(studio, "jalv", stdin=subprocess.PIPE)
    studio.callback(jalv.process.terminate)
    assert not jalv.dies_away()
    jalv.say("presets")  # jalv reads them only once it has listed them.
    jalv.say("preset urn:padloom:preset:factory:marimba")
    wait_until(jalv.dies_away, "the factory preset")
    jalv.say("tune = 100")
    jalv.say("preset urn:padloom:preset:local:own:1-sine")
    wait_until(lambda: jalv.strike(57) or jalv.pitch_hz() == pytest.approx(measure.key_hz(65), abs=0.1),
               "the user's preset, moved by the port")
    assert sockets("tcp", "0A") + sockets("udp", "07") == []
    assert not any((studio.folder / name).exists() for name in ("data", "config", ".local"))


def search(screen, word):
    """On a busy machine keys can overtake the click, so this may need repeating."""
    screen.click(*SEARCH_FIELD)
    screen.do("sleep", 0.5, "key", "ctrl+a", "type", word)
    screen.do("sleep", 1)
    return screen.pixels()[400:580, 30:200].max() < 100


def test_its_window_holds_the_panel_where_typing_and_clicking_change_the_sound(studio):
    screen = Screen(prepare(studio))
    jalv = Jalv(studio, "jalv.gtk3")
    screen.wait_until(shows_panel, "the panel")
    assert not jalv.dies_away()
    wait_until(lambda: search(screen, "marimba"), "the list to shrink")
    wait_until(lambda: screen.click(*FIRST_PATCH) or jalv.dies_away(), "the marimba")

    helper, = children(jalv.process)
    jalv.process.kill()
    wait_until(lambda: not is_running(helper), "the helper to follow its host")
