"""Playing, editing, saving and connecting."""

import pytest
from selenium.webdriver import ActionChains, Keys

from devices.studio import wait_until
from support.measure import band_db, cents, key_hz, pitch_hz, rms_db
from service.web import gig
from service.web.panel.stage import CUTOFF, HTML_NAME, MANY, RATE_HZ, listen
from service.web.served import Served


def choose(panel, words, title):
    gig.choose(panel, words, title)
    panel.wait_for_texts("h1", title)


def load_setup(panel, name):
    panel.press("Load…")
    gig.choose(panel, name, name, "dialog")
    wait_until(lambda: not panel.all("dialog"), "the dialog to close")


def test_choosing_a_patch_and_pressing_a_key_makes_sound(panel, served):
    wait_until(lambda: not listen(served).any(), "silence")
    choose(panel, "factory stopped-flute", "Stopped Flute")
    assert served.osc.get("/patch/name") == "Stopped Flute"
    ActionChains(panel, 0).click_and_hold(panel.one('[data-note="69"]')).perform()
    wait_until(lambda: rms_db(listen(served)) > -45, "sound")
    assert abs(cents(pitch_hz(listen(served), RATE_HZ), 440)) < 20
    wait_until(lambda: panel.texts(".voices b") != ["0"], "the count of voices")
    ActionChains(panel, 0).release().perform()
    served.osc.wait_for("/status/voices", 0)


def test_drawing_a_harmonic_changes_the_spectrum_of_a_held_note(panel, served):
    def third_db():
        sound, hz = listen(served), key_hz(60)
        return band_db(sound, RATE_HZ, 2.8 * hz, 3.2 * hz) - band_db(sound, RATE_HZ, 0.8 * hz, 1.2 * hz)

    panel.press("Edit", "Hold")
    ActionChains(panel, 0).send_keys("a").perform()
    wait_until(lambda: rms_db(listen(served)) > -40 and third_db() < -60, "a sine")
    drawn = panel.one('[aria-label^="Spectrum"] .line')
    before = drawn.get_attribute("d")
    panel.stroke('[data-key="Harmonics"]', (2.5 / 32, 0.707))
    wait_until(lambda: abs(third_db() + 6) < 0.5, "the third harmonic at half the level")
    wait_until(lambda: drawn.get_attribute("d") != before, "the picture to follow")
    panel.press("Undo")
    wait_until(lambda: third_db() < -60, "the sine again")
    panel.refresh()
    served.osc.wait_for("/status/voices", 0)


def test_osc_moves_a_control_and_the_keys_and_midi_move_it_too(panel, served):
    def wait_for_text(text):
        wait_until(lambda: knob.get_attribute("aria-valuetext") == text, text)

    panel.press("Edit", "Filter")
    knob = panel.one(f'[data-key="{CUTOFF}"]')
    wait_for_text("2 kHz")
    served.osc.send("/filter/cutoff", 800.0)
    wait_for_text("800 Hz")
    knob.send_keys(Keys.HOME)
    served.osc.wait_for("/filter/cutoff", 10)

    panel.press("Learn")
    knob.send_keys(Keys.ENTER)
    badge = f'[data-learns="{CUTOFF}"] .badge'
    panel.wait_for_texts(badge, "waiting…")
    wait_until(lambda: served.osc.send("/midi", 0xB0, 20, 127) or panel.texts(badge) == ["CC 20"],
               "a binding")
    served.osc.send("/midi", 0xB0, 20, 127)
    wait_for_text("40 kHz")


def test_advanced_controls_are_folded_away_until_the_patch_sets_one(panel, served):
    def is_shown(row):
        return panel.execute_script("return !!document.querySelector(arguments[0])?.checkVisibility()",
                                    f'[data-key="part/1/layer/1/filter/{row}"]')

    panel.press("Edit", "Filter")
    served.osc.send("/filter/ceiling", 900.0)
    wait_until(lambda: is_shown("ceiling"), "the ceiling to unfold")
    served.osc.send("/load", "test-sine")
    wait_until(lambda: not is_shown("ceiling"), "the ceiling to fold away")
    panel.press("more Filter")
    wait_until(lambda: is_shown("stages"), "the ordinary controls")
    assert not is_shown("ceiling")
    panel.press("advanced Filter")
    wait_until(lambda: is_shown("ceiling"), "the ceiling")


def test_learning_can_be_given_up(panel, served):
    for give_up in (lambda: panel.press("Learn"), lambda: knob.send_keys(Keys.ESCAPE)):
        knob = panel.one('[data-key="part/1/patch/volume"]')
        panel.press("Learn")
        knob.send_keys(Keys.ENTER)
        served.osc.wait_for("/status/learning", 1)
        give_up()
        served.osc.wait_for("/status/learning", 0)
        wait_until(lambda: "waiting…" not in panel.texts(".badge"), "the badge to go")


def test_a_typed_time_counts_as_it_is_shown_and_a_refused_one_costs_no_undo(panel, served):
    panel.press("Edit", "Amp")
    knob = panel.one('[data-key="part/1/layer/1/amp_env/attack"]')
    for typed, shown in [("20", "20 ms"), ("2 s", "2 s"), ("3", "3 s"), ("soon", "3 s")]:
        knob.send_keys(Keys.ENTER)
        panel.one("dialog input").send_keys(typed, Keys.ENTER)
        wait_until(lambda: knob.get_attribute("aria-valuetext") == shown and not panel.all("dialog"), shown)
    panel.one(".notice.error")
    panel.press("Undo")
    served.osc.wait_for("/amp_env/attack", 2)


def test_a_scala_file_is_opened_and_a_setup_is_chosen_from_a_list(panel, served, tmp_path):
    (tmp_path / "fifth.scl").write_text("Fünfte\n2\n3/2\n2/1\n", encoding="utf-16")
    served.osc.send("/setup/save", "before")
    panel.press("Mixer", "Tuning")
    panel.execute_script("document.querySelector('[accept*=scl]').hidden = false")
    panel.one("[accept*=scl]").send_keys(str(tmp_path / "fifth.scl"))
    served.osc.wait_for("/tuning/name", "Fünfte")
    assert served.osc.get("/tuning/scale") == pytest.approx([701.955, 1200])
    panel.press("Setup")
    load_setup(panel, "before")
    served.osc.wait_for("/tuning/name", "")


def test_a_splits_end_stops_at_its_other_end(panel, served):
    served.osc.send("/part/1/key_low", 100)
    panel.press("Mixer")
    panel.wait_for_texts(".splits .names span", "1  Test Sine:  E7 to G9")
    panel.stroke("[aria-label=\"Part 1's highest key\"]", (0.5, 0.5), (-15, 0.5))
    served.osc.wait_for("/part/1/key_high", 100)
    served.osc.send("/part/1/key_low", 0)
    served.osc.send("/part/1/key_high", 127)


def test_a_saved_patch_reloads(panel, served):
    panel.press("Edit", "Amp")
    panel.stroke('[aria-label="Amp envelope: End of decay"]', (0.5, 0.5), (0.5, -1.5))
    wait_until(lambda: served.osc.get("/amp_env/sustain") < 0.7, "a lower sustain")
    sustain = served.osc.get("/amp_env/sustain")
    panel.press("Save")
    panel.one("dialog input").send_keys("My Söund", Keys.ENTER)
    panel.wait_for_texts(".notice", "Saved My Söund.")
    panel.press("Play")
    choose(panel, "factory glass-bell", "Glass Bell")
    assert served.osc.get("/amp_env/sustain") != sustain
    choose(panel, "my söund", "My Söund")
    assert served.osc.get("/amp_env/sustain") == sustain


def save_as(panel, name, advice):
    panel.one("dialog input").send_keys(name)
    panel.wait_for_texts("dialog p", advice)
    panel.one("dialog input").send_keys(Keys.ENTER)
    wait_until(lambda: not panel.all("dialog"), "the dialog to close")


def test_save_offers_the_setup_that_was_loaded(panel, served):
    """Both files hold the first one's name."""
    served.osc.send("/setup/name", "Song A")
    for name, volume in ("Song A", -1), ("Song B", -2):
        served.osc.send("/master/volume", volume)
        served.osc.send("/setup/save", name)
    served.osc.send("/setup/load", "Song A")
    served.osc.wait_for("/master/volume", -1)
    panel.press("Mixer", "Setup")
    load_setup(panel, "Song B")
    served.osc.wait_for("/master/volume", -2)
    panel.press("Save…")
    assert panel.one("dialog input").get_attribute("value") == "Song B"
    panel.wait_for_texts("dialog p", "This replaces your setup Song B.")
    panel.press("Song A")
    panel.wait_for_texts("dialog p", "This replaces your setup Song A.")
    save_as(panel, Keys.END + "/C", "It goes among your setups.")
    served.osc.wait_for("/setup/name", "Song A/C")


def test_a_name_with_a_slash_is_saved_and_a_refused_one_renames_nothing(panel, served):
    panel.press("Save")
    panel.one("dialog input").send_keys("..", Keys.ENTER)
    panel.one(".notice.error")
    assert served.osc.get("/patch/name") == "Test Sine"
    panel.press("Save")
    save_as(panel, "AC/DC_live-1", "It goes in the bank user.")
    panel.wait_for_texts(".notice", "Saved AC/DC_live-1.")
    choose(panel, "factory glass-bell", "Glass Bell")
    choose(panel, "ac/dc", "AC/DC_live-1")


def test_the_dialog_says_what_a_save_replaces(panel, served):
    folder = served.studio.folder / "data/padloom/banks/user"
    for name, advice in [("Café", "It goes in the bank user."),
                         ("CAFÉ", "This replaces your patch Café."),
                         ("filler 7", "It goes in the bank user.")]:
        panel.press("Save")
        save_as(panel, name, advice)
        panel.wait_for_texts(".notice", f"Saved {name}.")
        assert sum("café" in path.name.lower() for path in folder.iterdir()) == 1
    assert "name" not in (served.studio.folder / "many/7-filler-7.ini").read_text()


def test_a_patch_named_with_html_shows_as_text_among_thousands(panel):
    wait_until(lambda: int(panel.attribute("[type=search]", "placeholder").split()[1]) > MANY, "every patch")
    panel.choose("shelf", "bank many")
    wait_until(lambda: "Wide Pad" not in panel.texts(".sound .title"), "the bank")
    assert len(panel.all(".sound")) < 300
    choose(panel, "onerror", HTML_NAME)
    assert panel.texts(".headline p") == [HTML_NAME] and panel.texts(".part option") == [f"1  {HTML_NAME}"]
    assert panel.all("main img, main b, select b") == []


def test_layers_come_and_go_and_undo_brings_them_back(panel, served):
    panel.press("Edit", "add layer")
    panel.one('[data-key="part/1/layer/2/source"]').send_keys(Keys.DOWN)
    panel.one('[data-key="part/1/layer/2/add/1/unison/count"]').send_keys(Keys.UP)
    assert panel.all('[data-key*="/pad/"]') == []
    served.osc.wait_for("/layer/2/add/1/unison/count", 2)
    panel.press("layer1", "Remove layer")
    served.osc.wait_for("/add/1/unison/count", 2)
    panel.wait_for_texts('[aria-label="layers"] button', "1", "+")
    panel.press("Undo")
    panel.wait_for_texts('[aria-label="layers"] button', "1", "2", "+")
    assert [served.osc.get(path) for path in ["/source", "/layer/2/add/1/unison/count"]] == ["pad", 2]


def test_a_foreign_page_and_a_missing_token_are_refused_and_the_panel_reconnects(browser, served, studio):
    guarded = Served(studio, "--state", studio.folder / "state.ini", web="0.0.0.0:0")
    opens = """const socket = new WebSocket(arguments[0]);
               socket.onopen = () => arguments[1](true); socket.onerror = () => arguments[1](false);"""
    foreign = studio.folder / "foreign.html"
    foreign.write_text("<title>Another page</title>")
    browser.get(foreign.as_uri())
    assert not browser.execute_async_script(opens, f"ws://127.0.0.1:{served.port}/osc")

    browser.get(guarded.url)
    browser.one('dialog[aria-label="Token"]')
    assert not browser.execute_async_script(opens, f"ws://127.0.0.1:{guarded.port}/osc")
    assert browser.execute_async_script(opens, f"ws://127.0.0.1:{guarded.port}/osc?token={guarded.token}")
    assert browser.texts("h1") == []
    browser.get("about:blank")
    browser.get(f"{guarded.url}#token={guarded.token}")
    browser.wait_for_texts("h1", "Test Sine")

    guarded.player.stop()
    browser.wait_for_texts(".offline", "Reconnecting to Padloom…")
    again = Served(studio, "--state", studio.folder / "state.ini", "--set", "patch/name=Back",
                   web=f"0.0.0.0:{guarded.port}")
    browser.wait_for_texts("h1", "Back")
    again.player.stop()
