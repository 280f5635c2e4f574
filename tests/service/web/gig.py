"""What a player does before and during a gig. Each browser goes through these, on a padloom of its own."""

from selenium.webdriver import Keys

from devices.studio import wait_until

ODD_NAME = "<b>Été</b> \"../x\" 'y'"
ODD_NOTES = "<b>Slow</b>; \"wait\"\n../up # twice"
SONGS = ["Halo", "Glass Bell", "Soft Keys", "Chapel Organ", "Marimba", "Vibraphone", "Pizzicato", "Musette",
         "Music Box", "Stopped Flute"]
PEDAL = 80


def search(panel, words, first, within="main"):
    field = f"{within} [type=search]"
    panel.type_into(field, Keys.END)
    panel.execute_script("document.querySelector(arguments[0]).select()", field)
    panel.type_into(field, words)
    wait_until(lambda: panel.texts(f"{within} .sound .title")[:1] == [first], f"{first} to lead the list")


def choose(panel, words, title, within="main"):
    search(panel, words, title, within)
    panel.click(f"{within} .sound .choice")


def find_a_warm_pad_and_mark_it(panel, served):
    panel.choose("shelf", "category Pad")
    choose(panel, "wärm", "Warm Blanket")
    panel.wait_for_texts("h1", "Warm Blanket")
    panel.click(".headline .star")
    panel.wait_for_texts(".headline .star", "★")
    panel.get(served.url)
    panel.press("Favourites")
    panel.wait_for_texts(".sound .title", "Warm Blanket")
    panel.click(".sound .star")
    panel.wait_for_texts(".sound .title")


def make_a_split_in_three_steps(panel, served):
    panel.press("Split")
    choose(panel, "sub bass", "Sub Bass", "dialog")
    panel.wait_for_notice("lowest key of the right hand")
    served.osc.send("/note_on", 1, 55, 100)
    panel.wait_for_texts(".zone small", "below G3", "from G3")
    served.osc.send("/panic")
    for key, sounding, silent in (54, 2, 1), (55, 1, 2):
        wait_until(lambda: served.osc.get(f"/part/{silent}/peak") < 1e-4, "silence")
        served.osc.send("/note_on", 1, key, 100)
        wait_until(lambda: served.osc.get(f"/part/{sounding}/peak") > 0.01, "that side to sound")
        assert served.osc.get(f"/part/{silent}/peak") < 1e-4
        served.osc.send("/panic")
    served.osc.send("/midi", 0xC0, 2)
    panel.wait_for_texts(".zone span", "Sub Bass", "Glass Bell")
    panel.press("remove zone 2")
    served.osc.wait_for("/part/1/key_low", 0)


def press_pedal(served):
    for value in 127, 0:
        served.osc.send("/midi", 0xB0, PEDAL, value)


def build_ten_songs_and_step_through_them_by_pedal(panel, served):
    panel.press("Songs", "New…")
    panel.type_into("dialog input", ODD_NAME, Keys.ENTER)
    for number, title in enumerate(SONGS, 1):
        choose(panel, title, title, ".picker")
        panel.wait_for_texts(".picker p", f"Song {number} is {title}.")
    panel.click(".picker .primary")
    panel.press("song 2")
    panel.type_into('[data-key="song name"]', ODD_NAME, Keys.TAB)
    panel.type_into('[data-key="song notes"]', ODD_NOTES, Keys.TAB)
    titles = [SONGS[0], ODD_NAME, *SONGS[2:]]
    panel.wait_for_texts(".song .title", *titles)
    panel.press("song 1")
    panel.wait_for_texts(".song:has(.editor) .title", SONGS[0])
    panel.press("learn setlist/next")
    served.osc.wait_for("/status/learning", 1)
    press_pedal(served)
    panel.wait_for_notice(f"CC {PEDAL} on channel 1 now controls Next song.")

    panel.press("Stage")
    for number, (title, following) in enumerate(zip(titles, [*titles[1:], "End of the list"]), 1):
        panel.wait_for_texts(".stage :is(.position, .list, h1, .next .fitted)",
                             f"{number} / 10", ODD_NAME, title, following)
        served.osc.wait_for("/patch/name", SONGS[number - 1])
        assert panel.texts(".stage .notes") == [ODD_NOTES if number == 2 else ""]
        assert panel.texts(".stage .fitted *, .stage .list *") == []
        press_pedal(served)


def lose_an_edit_to_a_program_change_and_get_it_back(panel, served):
    panel.press("Edit", "Filter")
    panel.type_into('[data-key="part/1/layer/1/filter/cutoff"]', Keys.HOME)
    panel.wait_for_texts(".mark, .part option", "1  • Test Sine", "Edited")
    served.osc.send("/midi", 0xC0, 2)
    panel.wait_for_texts(".part option", "1  Glass Bell")
    panel.press("Get it back")
    served.osc.wait_for("/patch/name", "Test Sine")
    assert served.osc.get("/filter/cutoff") == 10

    served.osc.send("/midi", 0xC0, 2)
    panel.press("Play")
    panel.wait_for_texts("h1", "Glass Bell")
    panel.choose("shelf", "recovered")
    panel.wait_for_texts(".sound .title", "Test Sine")
    panel.click(".sound .choice")
    served.osc.wait_for("/filter/cutoff", 10)


TASKS = [find_a_warm_pad_and_mark_it, make_a_split_in_three_steps,
         build_ten_songs_and_step_through_them_by_pedal, lose_an_edit_to_a_program_change_and_get_it_back]
