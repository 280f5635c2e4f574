"""Assigning sources to knobs, what a knob then shows, and the Routes page."""

import math
import re

import pytest
from selenium.webdriver import ActionChains, Keys

from devices.studio import wait_until
from service.web.panel.stage import CUTOFF, LAYER, heard_db, set_all, steady_db, wait_near


def route(served, index, *rows):
    return [served.osc.get(f"/route/{index}/{row}") for row in rows]


def routes_in_use(served):
    return {item[0].split("/")[4] for item in served.osc.listing("/list", "part/1/route")}


def cutoff_at(position):
    return 10 * 4000 ** position


@pytest.mark.parametrize("by_touch", [False, True])
def test_a_source_is_picked_and_a_knob_is_touched_and_dragged(panel, served, by_touch):
    panel.resize(390 if by_touch else 1280, 800, is_phone=by_touch)
    panel.press("Edit", "Filter", "source lfo2", f"amount {CUTOFF}")
    wait_until(lambda: route(served, 1, "source", "target", "amount") == ["lfo2", "filter/cutoff", 1],
               "a route")
    panel.drag_up(f"amount {CUTOFF}", 60, by_touch)
    wait_near(lambda: route(served, 1, "amount"), [2.5], 0.03)
    assert served.osc.get("/filter/cutoff") == 2000 and routes_in_use(served) == {"1"}
    panel.press("Undo")
    served.osc.wait_for("/route/1/amount", 1)
    panel.press("Undo")
    wait_until(lambda: not routes_in_use(served), "no route")
    panel.press("Redo")
    served.osc.wait_for("/route/1/target", "filter/cutoff")
    panel.press("Done")
    panel.drag_up(CUTOFF, 20, by_touch)
    wait_until(lambda: served.osc.get("/filter/cutoff") > 3000, "the knob to set its own value again")


def test_the_keyboard_assigns_to_one_layer_and_a_held_note_follows(panel, served):
    set_all(served, {"layer/2/pad/bandwidth": 0.1, "layer/2/pitch/coarse": 12, "macro/1/value": 1})
    served.osc.send("/note_on", 1, 69, 100)
    panel.press("Edit", "Amp", "layer2")
    before = steady_db(served, 440, 880)
    panel.keyed("source macro1").send_keys(Keys.ENTER)
    amount = panel.keyed("amount part/1/layer/2/amp/volume")
    amount.send_keys(Keys.ENTER)
    served.osc.wait_for("/route/1/amount", 6)
    amount.send_keys(Keys.ENTER)
    panel.one("dialog input").send_keys("-12", Keys.ENTER)
    wait_near(lambda: [heard_db(served, 440), heard_db(served, 880) + 12], before, 0.3)
    assert served.osc.get("/macro/1/name") == "Volume"
    amount.send_keys(Keys.DELETE)
    wait_near(lambda: heard_db(served, 880), before[1], 0.3)
    assert not routes_in_use(served)
    amount.send_keys(Keys.ESCAPE)
    wait_until(lambda: not panel.all(".amount"), "assigning to end")


def test_a_knob_shows_its_range_and_where_the_sound_is(panel, served):
    ring = f'[data-learns="{CUTOFF}"].routed .ring'

    def range_octaves():
        _, low, length, _ = map(float, panel.attribute(f"{ring} .range", "stroke-dasharray").split())
        return [math.log2(cutoff_at(end) / 2000) for end in (low, low + length)]

    def live_octaves():
        degrees = float(re.search(r"\((\S+)", panel.attribute(f"{ring} .live", "transform"))[1])
        return math.log2(cutoff_at(0.5 + degrees / 270) / 2000)

    set_all(served, {"route/1/source": "wheel", "route/1/target": "filter/cutoff", "route/1/amount": 3,
                     "route/1/center": 0.25, "route/1/curve": 0.5})
    panel.press("Edit", "Filter")
    panel.one(ring)
    served.osc.send("/note_on", 1, 69, 100)
    ends = []
    for wheel, octaves in (0, -0.316), (127, 2.684):
        served.osc.send("/midi", 0xB0, 1, wheel)
        wait_near(live_octaves, octaves, 0.03)
        ends.append(live_octaves())
    wait_near(range_octaves, ends, 0.03)
    served.osc.send("/midi", 0xB0, 1, 0)

    set_all(served, {"route/1/source": "lfo1", "route/1/center": 0, "mod_lfo/1/rate": 1,
                     "mod_lfo/1/shape": "square"})
    wait_near(range_octaves, [-3, 3], 0.01)
    for octaves in -3, 3, -3:
        wait_near(live_octaves, octaves, 0.03)


@pytest.mark.parametrize("target, start, end, shown", [
    ("filter/cutoff", 2.4, 3.4, "+3.4 oct"), ("amp_env/release", 0, 1, "+1 oct"),
    ("amp/volume", -12, -6, "-6 dB"), ("pitch/coarse", 3, 7, "+7 st"), ("pitch/fine", 0, 38.4, "+38.4 ct"),
    ("pad/morph", 0.5, 0.7, "+0.7")])
def test_a_drag_of_40_pixels_is_a_musical_step(panel, served, target, start, end, shown):
    set_all(served, {"route/1/source": "wheel", "route/1/amount": start, "route/1/target": target})
    panel.press("Edit", "Routes")
    wait_until(lambda: panel.keyed("part/1/route/1/target").get_attribute("value") == target, "the route")
    panel.drag_up("part/1/route/1/amount", 40)
    wait_near(lambda: route(served, 1, "amount"), [end], 0.001)
    assert panel.keyed("part/1/route/1/amount").get_attribute("aria-valuetext") == shown


def test_a_route_is_made_and_shaped_on_its_page(panel, served):
    set_all(served, {"fx/2/type": "echo", "macro/3/name": "Depth"})
    panel.press("Edit", "Routes", "+ Route")
    panel.one('optgroup[label="Effect 2 echo"]')
    assert panel.texts('optgroup[label="Filter envelope"] option')[0] == "Filter envelope attack"
    assert not panel.all('option[value*="reverb"], option[value^="sub/"], option[value^="fx/1"]')
    assert panel.texts('[data-key$="/via"] [value=macro3]') == ["Depth"]
    panel.choose("part/1/route/1/target", "fx/2/mix")
    panel.choose("part/1/route/1/via", "macro3")
    panel.drag_up("part/1/route/1/curve", 55)
    panel.drag_up("part/1/route/1/center", 110)
    wait_near(lambda: route(served, 1, "amount", "curve", "center"), [0.2, 0.5, 0.5], 0.01)
    assert route(served, 1, "source", "target", "via") == ["wheel", "fx/2/mix", "macro3"]
    panel.choose("part/1/route/1/target", "mod_lfo/4/rate")
    served.osc.wait_for("/route/1/amount", 1)
    panel.choose("part/1/route/1/via", "cc")
    panel.keyed("part/1/route/1/cc").send_keys(Keys.UP)
    served.osc.wait_for("/route/1/cc", 3)
    panel.press("remove part/1/route/1/")
    wait_until(lambda: not routes_in_use(served) and not panel.all(".route"), "no route")
    panel.press("Undo")
    served.osc.wait_for("/route/1/cc", 3)


def test_an_oscillator_and_an_effect_take_routes_until_none_is_free(panel, served):
    set_all(served, {"source": "add", "add/2/wave": "saw", "fx/1/preset": "room"})
    for index in range(1, 47):
        served.osc.send(f"/route/{index}/source", "bend")
    panel.press("Edit", "oscillator2", "Amp", "source env1", f"amount {LAYER}add/2/amp/pan",
                "Effects", "amount part/1/fx/1/reverb/decay")
    served.osc.wait_for("/route/48/target", "fx/1/reverb/decay")
    assert route(served, 47, "source", "target") == ["env1", "add/2/amp/pan"]
    panel.press("amount part/1/fx/1/mix")
    panel.wait_for_texts(".notice.error", "Every route is in use. Remove one first.")
    ActionChains(panel, 0).double_click(panel.keyed("amount part/1/fx/1/reverb/decay")).perform()
    served.osc.wait_for("/route/48/source", "off")
