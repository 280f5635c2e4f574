"""Fingers, small screens, screen readers, and the keys."""

import collections

import numpy as np
from selenium.webdriver import ActionChains, Keys

from devices.studio import wait_until
from support.measure import cents, pitch_hz
from service.web.panel.stage import CUTOFF, LAYER, RATE_HZ, listen, set_all, steady_db, wait_near

CONTROL_ROLES = {"button", "combobox", "searchbox", "slider", "switch", "textbox"}


def test_a_finger_draws_the_resonance_and_turns_a_knob(phone, served):
    phone.press("Edit")
    phone.stroke('[data-key="Resonance"]', (0.4, 0.5), (0.5, 0.75), by_touch=True)
    wait_until(lambda: len(served.osc.get("/pad/resonance")) > 12, "a curve")
    hz, db = np.reshape(served.osc.get("/pad/resonance"), (-1, 2)).T
    assert abs(max(db) - 18) < 1 and abs(cents(hz[np.argmax(db)], 632)) < 200 and db[0] == db[-1] == 0
    phone.stroke('[data-key="part/1/layer/1/pad/bandwidth"]', (0.5, 0.5), (0.5, 1.5), (0.5, 2.5),
                 by_touch=True)
    wait_until(lambda: served.osc.get("/pad/bandwidth") > 5, "a wider band")


def test_a_swipe_scrolls_from_every_kind_of_control_and_edits_nothing(phone, served):
    def scrolled():
        return phone.execute_script("return document.querySelector('main').scrollTop")

    def scroll_from(*selectors):
        for selector in selectors:
            phone.execute_script("document.querySelector('main').scrollTop = 0")
            wait_until(lambda: phone.place_of(selector), selector)
            before = scrolled()
            phone.swipe(selector, 25, -120)
            wait_until(lambda: scrolled() > before, f"a scroll from {selector}")

    served.osc.send("/filter/type", "lowpass")
    phone.press("Edit")
    scroll_from('[data-key="Harmonics"]', '[data-key="Resonance"]')
    phone.press("Filter")
    scroll_from(f'[data-key="{CUTOFF}"]', '[aria-label="Cutoff and Q"]')
    phone.press("source lfo1")
    scroll_from(f'[data-key="amount {CUTOFF}"]')
    phone.press("Done", "Mixer")
    scroll_from('[data-key="part/1/volume"]')
    assert phone.attribute('[data-key="Undo"]', "aria-disabled") == "true"
    assert served.osc.get("/filter/cutoff") == 2000

    phone.press("Edit")
    phone.swipe(f'[data-key="{CUTOFF}"]', 44, 0)
    wait_near(lambda: served.osc.get("/filter/cutoff"), 2000 * 4000 ** (44 / 220), 20)
    phone.press("source lfo1", f"amount {LAYER}filter/q")
    served.osc.wait_for("/route/1/target", "filter/q")


def control_names(panel):
    """Sounds may share a name, so their list is left out."""
    panel.execute_script("document.querySelector('.sounds')?.remove()")
    nodes = panel.execute_cdp_cmd("Accessibility.getFullAXTree", {})["nodes"]
    return [node["name"]["value"] for node in nodes
            if not node["ignored"] and node["role"]["value"] in CONTROL_ROLES]


def test_every_page_fits_a_phone_and_each_control_has_a_name_of_its_own(phone, served):
    set_all(served, {"fx/1/preset": "hall", "fx/2/type": "eq", "fx/3/type": "eq", "send/1/type": "echo",
                     "macro/1/name": "A long name " * 9, "route/1/source": "macro1",
                     "route/1/target": "filter_env/attack", "route/2/source": "lfo1",
                     "route/2/target": "filter_env/attack", "mod_lfo/1/points": "1 1, 1 0",
                     "part/2/volume": -3})
    phone.resize(360, 800, is_phone=True)
    faults = {}
    for view in ["Play", "Edit", "Mixer", "Songs"]:
        phone.press(view)
        pages = phone.texts(".pages button")
        assert phone.execute_script("return [...document.querySelectorAll('.tabs button, .actions button')]"
                                    ".every(node => node.getBoundingClientRect().right <= 360)")
        for page in pages or [view]:
            phone.press(page)
            assert phone.execute_script("return [...document.querySelectorAll('.top, main, footer')]"
                                        ".every(node => node.scrollWidth <= 360)"), page
            for _ in "More", "Advanced":
                phone.execute_async_script("""
                    document.querySelectorAll('details').forEach(fold => fold.open = true);
                    requestAnimationFrame(arguments[0])""")
            names = collections.Counter(control_names(phone))
            assert len(names) > 15
            faults |= {name: page for name, count in names.items() if count > 1 or not name}
            if page == "Effects":
                assert phone.all('[data-key*="/reverb/"]') and not phone.all('[data-key*="/echo/"]')
    served.osc.send("/send/1/type", "off")
    served.osc.send("/remove", "part/2")
    assert faults == {}


def test_the_keys_fold_away_and_stay_so(phone):
    def room():
        return phone.execute_script("return document.querySelector('main').clientHeight")

    before = room()
    phone.press("fold keys")
    wait_until(lambda: room() > before + 50, "more room")
    phone.refresh()
    phone.one(".folded")
    assert not phone.all(".piano")
    phone.press("fold keys")
    phone.one(".piano")


def test_the_light_the_keys_and_the_wheels_follow_the_input_and_a_new_patch_is_announced(panel, served):
    def wheel(name):
        return float(panel.attribute(f'[data-key="{name} wheel"]', "aria-valuenow"))

    assert not panel.all(".midi.lit")
    wait_until(lambda: served.osc.send("/midi", 0xB0, 1, 99) or panel.all(".midi.lit"), "the light")
    for message in (0x90, 61, 90), (0xE0, 0, 32), (0xB0, 64, 127):
        served.osc.send("/midi", *message)
    panel.one('.down[data-note="61"]')
    panel.one('.down[data-key="Hold"]')
    wait_until(lambda: (wheel("Pitch"), wheel("Modulation")) == (-0.5, 99), "the wheels")
    served.osc.send("/midi", 0x80, 61, 0)
    served.osc.send("/midi", 0xB0, 121, 0)
    wait_until(lambda: not panel.all(".down, .midi.lit") and wheel("Modulation") == 0, "rest")
    served.osc.send("/load", "glass-bell")
    panel.wait_for_texts(".unseen[role=status]", "Part 1: Glass Bell")


def test_the_pitch_wheel_bends_and_springs_back(panel, served):
    def wait_for_cents(expected):
        wait_near(lambda: cents(pitch_hz(listen(served), RATE_HZ), 440), expected, 5)

    served.osc.send("/note_on", 1, 69, 100)
    steady_db(served, 440)
    panel.keyed("Pitch wheel").click()
    ActionChains(panel, 0).key_down(Keys.END).perform()
    wait_for_cents(200)
    ActionChains(panel, 0).key_up(Keys.END).perform()
    wait_for_cents(0)
