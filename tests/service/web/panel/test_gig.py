"""The library, edits, layers, set lists and the stage."""

import pytest
from selenium.webdriver import ActionChains, Keys

from devices.studio import wait_until
from service.web.gig import ODD_NAME, TASKS, choose, search
from service.web.panel.stage import CUTOFF


@pytest.mark.parametrize("task", TASKS)
def test_a_player_can(either, fresh, task):
    task(either, fresh)


def test_an_edit_is_compared_and_reverted_and_undo_outlasts_both(desktop, fresh):
    desktop.press("Edit", "Filter")
    desktop.type_into(f'[data-key="{CUTOFF}"]', Keys.HOME)
    desktop.wait_for_texts(".mark", "Edited")
    for button, mark, cutoff in [("Compare", "As saved", 2000), ("Compare", "Edited", 10),
                                 ("Revert", "", 2000), ("Undo", "Edited", 10)]:
        desktop.press(button)
        fresh.osc.wait_for("/filter/cutoff", cutoff)
        desktop.wait_for_texts(".mark", mark)
        desktop.one(f'[data-key="{CUTOFF}"][aria-valuenow="{cutoff}"]')


def test_undo_brings_back_the_saved_patch_with_the_sound(desktop, fresh):
    fresh.osc.send("/load", "wide-pad")
    desktop.wait_for_texts("h1", "Wide Pad")
    choose(desktop, "halo", "Halo")
    desktop.wait_for_texts("h1", "Halo")
    desktop.press("Undo")
    desktop.wait_for_texts("h1", "Wide Pad")
    fresh.osc.wait_for("/part/1/modified", 0)
    desktop.press("Edit", "add layer")
    fresh.osc.wait_for("/part/1/modified", 1)
    desktop.wait_for_texts('[aria-label="layers"] button', "1", "2", "+")
    desktop.press("Undo")
    desktop.wait_for_texts('[aria-label="layers"] button', "1", "+")
    fresh.osc.wait_for("/part/1/modified", 0)
    fresh.osc.send("/revert")
    assert fresh.osc.get("/patch/name") == "Wide Pad"


def test_both_sides_of_a_split_move_together(desktop, fresh):
    fresh.osc.send("/split", "sub-bass", 60)
    fresh.osc.receive()
    desktop.wait_for_texts(".zone small", "below C4", "from C4")
    desktop.press("Mixer")
    desktop.stroke("[aria-label=\"Part 1's lowest key\"]", (0.5, 0.5), (-4, 0.5))
    wait_until(lambda: 30 < fresh.osc.get("/part/1/key_low") == fresh.osc.get("/part/2/key_high") + 1 < 50,
               "a lower split")


def test_a_sound_is_renamed_deleted_and_restored(desktop, fresh):
    fresh.osc.send("/save/as", "Mine")
    desktop.choose("shelf", "own")
    desktop.press("⋯", "Rename…")
    desktop.type_into("dialog input", ODD_NAME, Keys.ENTER)
    desktop.wait_for_texts(".sound .title", ODD_NAME)
    search(desktop, "ETE", ODD_NAME)
    desktop.press("⋯", "Delete")
    desktop.wait_for_texts(".sound .title")
    desktop.press("Restore")
    desktop.wait_for_texts(".sound .title", ODD_NAME)
    desktop.press("⋯", "Delete")
    desktop.choose("shelf", "bin")
    desktop.wait_for_texts(".sound span", ODD_NAME, "Restore")
    assert desktop.all(".sound b, .notice b") == []
    desktop.click(".sound .choice")
    desktop.wait_for_texts(".sound .title")
    desktop.choose("shelf", "own")
    desktop.wait_for_texts(".sound .title", ODD_NAME)


def test_a_layer_is_undone_or_saved_as_a_setup_and_recents_are_in_order(desktop, fresh):
    choose(desktop, "halo", "Halo")
    desktop.wait_for_texts("h1", "Halo")
    desktop.press("Layer")
    choose(desktop, "marimba", "Marimba", "dialog")
    desktop.wait_for_texts(".zone span", "Halo", "Marimba")
    desktop.press("Undo")
    desktop.wait_for_texts(".zone span")
    desktop.press("Redo", "Save setup…")
    desktop.type_into("dialog input", "Both", Keys.ENTER)
    desktop.wait_for_notice("Saved Both.")
    fresh.osc.send("/note_on", 1, 60, 100)
    wait_until(lambda: fresh.osc.get("/part/2/peak") > 0.01, "the layer to sound")
    desktop.press("remove zone 2")
    desktop.wait_for_texts(".zone span")
    choose(desktop, "both setup", "Both")
    desktop.wait_for_texts(".zone span", "Halo", "Marimba")
    desktop.type_into("[type=search]", Keys.CONTROL, "a", Keys.NULL, Keys.DELETE)
    desktop.press("Recent")
    wait_until(lambda: desktop.texts(".sound .title")[:3] == ["Both", "Marimba", "Halo"], "the recent sounds")


def test_levels_are_matched_from_the_list_of_sounds(panel, served):
    for state in "on", "off":
        panel.click('.browser [data-key="master/match_levels"]')
        served.osc.wait_for("/master/match_levels", state)


def test_learn_says_what_it_took_a_controller_from(desktop, fresh):
    for key, notice in [("master/volume", "controls Master volume."),
                        ("master/tempo", "controls Master tempo. It was taken from Master volume.")]:
        desktop.press("Learn")
        desktop.type_into(f'[data-key="{key}"]', Keys.ENTER)
        fresh.osc.wait_for("/status/learning", 1)
        fresh.osc.send("/midi", 0xB0, 21, 64)
        desktop.wait_for_texts(".notice", f"Learned: CC 21 on channel 1 now {notice}")


def open_list(served, *patches):
    served.osc.send("/setlist/new", "Friday")
    for name in patches:
        served.osc.send("/setlist/add", "patch", name)
    served.osc.send("/setlist/go", 1)


def test_a_song_is_changed_moved_removed_and_put_back(desktop, fresh):
    open_list(fresh, "halo", "marimba", "musette")
    desktop.press("Songs")
    desktop.type_into('[data-key="song tempo"]', "fast", Keys.TAB)
    desktop.one(".notice.error")
    wait_until(lambda: desktop.keyed("song tempo").get_attribute("value") == "", "the refused tempo to go")
    desktop.type_into('[data-key="song tempo"]', "92", Keys.TAB)
    fresh.osc.wait_for("/master/tempo", 92)
    desktop.press("Change sound…")
    choose(desktop, "vibraphone", "Vibraphone", "dialog")
    fresh.osc.wait_for("/patch/name", "Vibraphone")
    desktop.press("Down")
    desktop.wait_for_texts(".song .title", "Marimba", "Vibraphone", "Musette")
    desktop.wait_for_texts(".song [aria-current=true] b", "2")
    desktop.press("Remove")
    desktop.wait_for_texts(".song .title", "Marimba", "Musette")
    desktop.press("Put it back")
    desktop.wait_for_texts(".song .title", "Marimba", "Vibraphone", "Musette")
    desktop.press("song 3")
    fresh.osc.wait_for("/master/tempo", 120)
    desktop.press("song 2")
    fresh.osc.wait_for("/master/tempo", 92)


def test_the_stage_is_large_and_locked_until_a_finger_stays_on_the_button(either, fresh):
    open_list(fresh, "halo", "marimba", "musette")
    either.press("Stage")
    either.refresh()
    either.wait_for_texts(".stage h1", "Halo")
    macro = fresh.osc.get("/macro/1/value")
    assert float(either.one(".stage h1").value_of_css_property("font-size")[:-2]) > 100
    assert not any(node.is_displayed() for node in either.all(".top, footer"))
    either.drag_up("part/1/macro/1/value", 40)
    assert fresh.osc.get("/macro/1/value") == macro
    either.stroke('[data-key="next song"]', (0.5, 0.5))
    ActionChains(either, 0).send_keys(Keys.PAGE_DOWN).perform()
    either.wait_for_texts(".position", "2 / 3")
    ActionChains(either, 0).send_keys(Keys.PAGE_UP).perform()
    either.wait_for_texts(".unseen", "Song 1 of 3: Halo. Part 1: Halo")

    either.press("lock")
    assert either.texts('[data-key="lock"]') == ["Hold to unlock"]
    either.execute_cdp_cmd("Input.dispatchTouchEvent",
                           {"type": "touchStart", "touchPoints": [either.place_of(".unlock")]})
    either.wait_for_texts('[data-key="lock"]', "Lock")
    either.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    either.drag_up("part/1/macro/1/value", 40)
    wait_until(lambda: fresh.osc.get("/macro/1/value") > macro, "the macro to move")
    either.stroke('[data-key="next song"]', (0.5, 0.5))
    fresh.osc.wait_for("/status/song", 2)
