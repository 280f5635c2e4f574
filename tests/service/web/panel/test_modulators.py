"""The editors of LFOs, envelopes and macros, and the macros in the Play view."""

import numpy as np
from selenium.webdriver import Keys

from devices.studio import wait_until
from service.web.panel.stage import HTML_NAME, heard_db, listen, set_all, steady_db, wait_near
from support.measure import rms_db


def test_an_lfo_is_drawn_by_a_finger_and_heard(panel, served):
    def points():
        return served.osc.get("/mod_lfo/2/points")

    def swing_db():
        levels = [rms_db(piece) for piece in np.split(listen(served, 0.6), 30)]
        return max(levels) - min(levels)

    card = '[aria-label="LFO 2"]'
    set_all(served, {"route/1/source": "lfo2", "route/1/target": "amp/volume", "route/1/amount": 6,
                     "mod_lfo/2/rate": 2})
    served.osc.send("/note_on", 1, 81, 100)
    panel.resize(390, 800)
    panel.press("Edit", "LFOs")
    panel.choose("part/1/mod_lfo/2/shape", "square")
    wait_near(swing_db, 12, 0.5)
    panel.press("part/1/mod_lfo/2/draw")
    wait_until(lambda: points() == [0, 1, 0.5, 1, 0, -1, 0.5, -1], "the square as points")
    for name in "Point 2", "Point 1":
        panel.one(f'{card} [aria-label$="{name}"]').send_keys(Keys.DOWN * 25)
    wait_near(swing_db, 6, 0.5)
    panel.stroke(f"{card} .pad", (0.25, 0.9), (0.3, 0.75), by_touch=True)
    wait_until(lambda: len(points()) == 10, "another point")
    wait_near(points, [0, 0, 0.3, 0.5, 0.2, 0, 0, -1, 0.5, -1], 0.02)
    panel.one(f'{card} [aria-label$="Point 2"]').send_keys(Keys.DELETE)
    wait_until(lambda: len(points()) == 8, "one point fewer")
    panel.choose("part/1/mod_lfo/2/sync", "1/8 triplet")
    wait_near(lambda: served.osc.get("/mod_lfo/2/sync"), 1 / 3, 1e-6)
    wait_until(lambda: not panel.all('[data-key$="mod_lfo/2/rate"]'), "the rate to hide")
    panel.press("part/1/mod_lfo/2/draw")
    served.osc.wait_for("/mod_lfo/2/points", "")


def test_an_envelope_is_shaped_and_lists_what_it_moves(panel, served):
    card = '[aria-label="Envelope 2"]'
    set_all(served, {"route/5/source": "env2", "route/5/target": "pitch/coarse", "route/5/amount": 8})
    panel.press("Edit", "Envelopes")
    panel.stroke(f'{card} [aria-label$="End of decay"]', (0.5, 0.5), (0.5, 5))
    served.osc.wait_for("/mod_env/2/sustain", 1)
    panel.wait_for_texts(f"{card} .amounts .label", "Pitch coarse")
    panel.drag_up("part/1/route/5/amount", 40)
    served.osc.wait_for("/route/5/amount", 12)
    served.osc.send("/note_on", 1, 69, 100)
    wait_until(lambda: heard_db(served, 880) > heard_db(served, 440) + 40, "an octave")
    panel.press("part/1/mod_env/2/+")
    served.osc.wait_for("/mod_env/2/sustain_point", 4)
    wait_until(lambda: not panel.all('[data-key$="mod_env/2/attack"]'), "the stages to hide")


def test_a_macro_is_named_given_a_controller_and_played(panel, served):
    set_all(served, {"route/1/source": "macro3", "route/1/target": "amp/pan", "route/1/center": 0.25})
    panel.press("Edit", "Macros")
    panel.keyed("part/1/macro/3/name").send_keys(HTML_NAME, Keys.ENTER)
    panel.choose("controller 3", 21)
    served.osc.wait_for("/master/macro_cc", [0, 0, 21])
    panel.press("Play")
    panel.wait_for_texts(".macros .label", HTML_NAME)
    served.osc.send("/midi", 0xB0, 21, 127)
    panel.wait_for_texts(".macros .readout", "1")
    panel.keyed("part/1/macro/3/value").send_keys(Keys.DELETE)
    served.osc.wait_for("/macro/3/value", 0.25)
    served.osc.send("/master/macro_cc", "")


def test_a_patch_without_macros_gains_some_that_move_every_layer(panel, served):
    def levels():
        return np.array([heard_db(served, 440), heard_db(served, 1760)])

    set_all(served, {"filter/type": "lowpass", "filter/cutoff": 880, "layer/2/pad/bandwidth": 0.1,
                     "layer/2/pitch/coarse": 24, "layer/2/filter/type": "lowpass",
                     "layer/2/filter/cutoff": 3520})
    panel.press("Edit", "layer2", "Play")
    served.osc.send("/note_on", 1, 69, 100)
    before = steady_db(served, 440, 1760)
    panel.press("Add macros")
    wait_until(lambda: panel.texts(".macros .label")[:3] == ["Tone", "Spread", "Vibrato"], "macros")
    wait_near(levels, before, 0.1)
    panel.keyed("part/1/macro/1/value").send_keys(Keys.HOME)
    wait_near(levels, before - 23.8, 0.5)
    panel.press("Undo", "Undo")
    panel.keyed("Add macros")
    assert served.osc.listing("/list", "part/1/route") == []
