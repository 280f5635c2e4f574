"""The second spectrum, the EQ's curve, the presets, and the spectrum of the output."""

import re

import numpy as np
from selenium.webdriver import Keys

from devices.studio import wait_until
from service.web.panel.stage import LAYER, heard_db, set_all, steady_db, wait_near


def curve(panel, selector):
    """Frequencies, and heights from 0 to 1."""
    numbers = re.findall(r"-?[\d.]+", panel.attribute(selector, "d") or "0 1000")
    x, y = np.reshape(np.array(numbers, float), (-1, 2)).T / 1000
    return 20 * 1000 ** x, 1 - y


def height_near(panel, selector, hz):
    frequencies, heights = curve(panel, selector)
    return max(heights[abs(np.log(frequencies / hz)) < 0.02], default=0)


def test_the_second_spectrum_is_drawn_heard_and_made_to_follow_again(panel, served):
    def third_db():
        return heard_db(served, 1320) - heard_db(served, 440)

    second, first = [f'[aria-label="Second spectrum"] .line{look}' for look in (":not(.behind)", ".behind")]
    served.osc.send("/note_on", 1, 69, 100)
    panel.press("Edit", "Morph")
    panel.stroke('[data-key="Second harmonics"]', (2.5 / 32, 0.707))
    wait_near(lambda: 75 * height_near(panel, second, 3 * 130.8) - 72, -6, 0.5)
    assert height_near(panel, first, 3 * 130.8) <= 0 < height_near(panel, first, 130.8)
    assert third_db() < -60
    panel.keyed(LAYER + "pad/morph").send_keys(Keys.END)
    wait_near(third_db, -6, 0.5)
    panel.press(f"unset {LAYER}pad/morph_harmonics")
    wait_until(lambda: third_db() < -60, "the first spectrum")
    panel.press("Undo")
    wait_near(third_db, -6, 0.5)
    panel.press("Remove second spectrum")
    wait_until(lambda: third_db() < -60, "the first spectrum")


def test_a_setting_of_the_second_spectrum_follows_the_first_until_it_is_set(panel, served):
    def wait_for(text, follows):
        selector = f'[data-learns="{path}"]{".following" if follows else ":not(.following)"} .knob'
        wait_until(lambda: panel.attribute(selector, "aria-valuetext") == text, text)

    path = LAYER + "pad/morph_bandwidth"
    set_all(served, {"pad/morph_stretch": 1.1, "pad/bandwidth": 30})
    panel.press("Edit", "Morph")
    wait_for("30 ct", True)
    served.osc.send("/pad/bandwidth", 40)
    wait_for("40 ct", True)
    panel.keyed(path).send_keys(Keys.HOME)
    served.osc.send("/pad/bandwidth", 50)
    wait_for("0.1 ct", False)
    panel.press("Undo")
    wait_for("50 ct", True)
    served.osc.send("/" + path, 50)
    wait_for("50 ct", False)
    served.osc.send("/unset", path)
    wait_for("50 ct", True)


def test_a_band_is_dragged_and_the_curve_is_what_is_heard(panel, served):
    served.osc.send("/fx/1/type", "eq")
    served.osc.send("/note_on", 1, 69, 60)
    panel.press("Edit", "Effects")
    (flat_db,) = steady_db(served, 440)
    panel.stroke('[aria-label="Effect 1: Band 4"]', (0.5, 0.5), (0.5, 1.5), (0.3, 1.7), by_touch=True)
    wait_until(lambda: served.osc.get("/fx/1/eq/4/frequency") < 630, "the band to move")
    wait_until(lambda: heard_db(served, 440) > flat_db + 6, "a boost")
    wait_near(lambda: 48 * np.interp(440, *curve(panel, ".equalizer .line")) - 24 - heard_db(served, 440),
              -flat_db, 0.15)
    panel.keyed("part/1/fx/1/eq/4/gain").send_keys(Keys.DELETE)
    wait_near(lambda: curve(panel, ".equalizer .line")[1], 0.5, 0.001)


def test_only_the_presets_of_the_chosen_effect_are_listed(panel, served):
    presets = '[data-key="part/1/fx/1/preset"] option'
    panel.press("Edit", "Effects")
    assert {"hall", "jet", "air"} < set(panel.texts(presets))
    panel.choose("part/1/fx/1/preset", "air")
    panel.wait_for_texts(presets, "none", "air", "loudness", "telephone")
    panel.choose("part/1/fx/1/preset", "none")
    served.osc.wait_for("/fx/1/eq/8/gain", 0)
    served.osc.wait_for("/fx/1/type", "eq")
    panel.choose("part/1/fx/1/type", "flanger")
    panel.wait_for_texts(presets, "none", "jet", "hollow")


def test_play_shows_the_spectrum_of_what_sounds(panel, served):
    def shown_db(hz):
        return 90 * height_near(panel, ".playing .line.output", hz) - 96

    panel.one(".playing .silent")
    served.osc.send("/note_on", 1, 81, 100)
    wait_until(lambda: shown_db(880) > -40 and shown_db(440) < -95, "one peak")
    wait_near(lambda: shown_db(880) - heard_db(served, 880), 3 - 0.45, 0.5)
    served.osc.send("/note_off", 1, 81)
    panel.one(".playing .silent")
