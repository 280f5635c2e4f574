"""Follows docs/tutorial.md: its commands as they are written, and its steps on the panel in Chromium.

The page's ports are fixed, so this runs in a network namespace. PADLOOM_PICTURES names a folder for the
page's pictures."""

import os
import re
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys

from devices.studio import wait_until
from service.osc.client import Client
from service.web.browser import Browser
from service.web.gig import choose
from support import manual
from support.measure import band_db, key_hz, rms_db
from support.network import raise_loopback
from support.program import PADLOOM, SOURCE_ROOT
from support.wav import read_wav

PAGE = SOURCE_ROOT / "docs/tutorial.md"
LAYER = "part/1/layer/1/"
WIDTH, HEIGHT = 1100, 730


class Reader(Browser):
    """Remembers the labels that it has seen."""

    def __init__(self):
        super().__init__()
        self.labels = set()

    def press(self, *keys):
        for key in keys:
            self.labels |= set(self.texts("button, h2, .label, .title"))
            super().press(key)

    def enter(self, path, value):
        self.click(f'[data-key="{path}"] ~ .readout')
        self.type_into("dialog input", value, Keys.ENTER)
        self.wait_for_texts("dialog")

    def photograph(self, name, height=HEIGHT):
        if folder := os.environ.get("PADLOOM_PICTURES"):
            self.resize(WIDTH, height)
            self.execute_script("document.querySelector('main').scrollTo(0, 0)")
            ActionChains(self).pause(1).perform()
            self.save_screenshot(str(Path(folder, f"{name}.png")))

    def hold_chord(self):
        ActionChains(self, 0).key_down("a").key_down("d").key_down("g").perform()
        self.wait_for_texts(".piano .down", "C4", "", "")

    def lift_chord(self):
        ActionChains(self, 0).key_up("a").key_up("d").key_up("g").perform()


def is_c_major(tape):
    sound = tape.listen(0.3)
    levels = {key: band_db(sound, tape.rate_hz, key_hz(key - 0.5), key_hz(key + 0.5))
              for key in range(59, 69)}
    return sorted(sorted(levels, key=levels.get)[-3:]) == [60, 64, 67] and levels[64] > -60


def hear_the_factory_sounds(panel, tape):
    panel.get(re.search(r"<(http:.*?)>", PAGE.read_text())[1])
    panel.wait_for_texts("h1", "Wide Pad")
    panel.hold_chord()
    wait_until(lambda: is_c_major(tape), "the chord")
    panel.photograph("first-sound")
    panel.lift_chord()
    panel.press("Mixer", "Devices", "Play")
    choose(panel, "glass", "Glass Bell")
    panel.wait_for_texts("h1", "Glass Bell")


def build_and_save_a_pad(panel, tape, osc):
    panel.press("Edit", "Patch", "Start afresh")
    osc.wait_for("/pad/wave", "sine")
    panel.press("Hold")
    panel.hold_chord()
    panel.lift_chord()
    panel.press("Source")
    panel.choose(LAYER + "pad/wave", "saw")
    panel.enter(LAYER + "pad/bandwidth", "40")
    wait_until(lambda: band_db(tape.listen(0.1), tape.rate_hz, 4000, 8000) > -55, "a bright chord")
    panel.photograph("source", height=1000)

    panel.press("Filter")
    panel.choose(LAYER + "filter/type", "lowpass")
    panel.enter(LAYER + "filter/cutoff", "1200")
    panel.press("Amp")
    panel.enter(LAYER + "amp_env/attack", "400")
    panel.enter(LAYER + "amp_env/release", "2000")
    panel.enter(LAYER + "amp/volume", "-6")
    panel.photograph("envelope")
    panel.press("Effects")
    panel.choose("part/1/fx/1/preset", "hall")
    osc.wait_for("/fx/1/type", "reverb")
    panel.press("Hold", "Play", "Add macros", "Save")
    panel.type_into("dialog input", "My Pad")
    panel.photograph("save")
    panel.type_into("dialog input", Keys.ENTER)
    panel.wait_for_notice("Saved My Pad.")


def test_the_tutorial_leads_from_first_sound_to_a_saved_patch(studio):
    raise_loopback()
    (studio.folder / "build").symlink_to(PADLOOM.parents[2])
    studio.env |= {"PATH": f"{PADLOOM.parent}:{os.environ['PATH']}", "XDG_DATA_HOME": ""}
    terminal = manual.Terminal(studio, PAGE, studio.folder)
    for part in "scripts/play", "meson install":  # cli/test_fresh_copy.py runs these.
        terminal.take(part)

    tape = terminal.play("--web")
    osc = Client(studio, "127.0.0.1", 7770)
    with Reader() as panel:
        panel.resize(WIDTH, HEIGHT)
        hear_the_factory_sounds(panel, tape)
        build_and_save_a_pad(panel, tape, osc)
        assert panel.faults() == []
    named = set(re.findall(r"\*\*(.+?)\*\*", PAGE.read_text()))
    assert named - {label.rstrip("…") for label in panel.labels} == set()
    terminal.press_ctrl_c()

    shown, = manual.blocks(PAGE, "ini")
    assert set(shown.splitlines()) <= set(terminal.run("cat").splitlines())

    terminal.run("render")
    piece = read_wav(studio.folder / "my-pad.wav")
    middle = piece.between(10, 12)
    assert piece.length_s > 35 and rms_db(middle) > -40
    assert band_db(middle, piece.rate_hz, 6000, 20000) < rms_db(middle) - 35

    terminal.play("--state")
    paths = "/patch/name", "/amp_env/attack", "/amp_env/release", "/fx/1/preset", "/macro/1/name"
    assert list(map(osc.get, paths)) == ["My Pad", pytest.approx(0.4), 2, "hall", "Tone"]
    terminal.press_ctrl_c()
    assert "My Pad" in (studio.folder / "padloom-state.ini").read_text()
    assert terminal.left == []
