"""The Devices page, on simulated cards."""

import pytest

from devices.machine import GOVERNOR, Machine
from devices.studio import wait_until
from service.web.panel.conftest import DESKTOP, PHONE
from service.web.served import Served


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
def test_the_card_is_changed_and_tried_and_a_bad_one_is_left_again(browser, studio, size):
    def wait_for_status(words):
        wait_until(lambda: any(words in text for text in browser.texts(".devices p")), words)

    studio.add_card("first")
    second = studio.add_card("second", rate_hz=44100)
    studio.add_card("broken")
    studio.hide_card("broken")
    served = Served(studio, "--audio", "alsa:first")
    browser.resize(*size, size == PHONE)
    browser.get(served.url)
    browser.wait_for_texts("h1", "Test Sine")
    browser.press("Mixer", "Devices")
    wait_for_status("Playing through ALSA device 'first'")
    browser.choose("output", "alsa:second")
    wait_for_status("'second' (FLOAT_LE) at 44100 Hz, 256 frames")
    browser.choose("block", "1024")
    wait_for_status("1024 frames")
    browser.press("Test tone")
    second.wait_for_sound()
    browser.choose("output", "alsa:broken")
    wait_until(lambda: "going back" in "".join(browser.texts(".notice")), "the notice")
    wait_for_status("Playing through ALSA device 'second'")
    wait_until(lambda: browser.keyed("output").get_attribute("value") == "alsa:second", "the menu")
    browser.execute_script("localStorage.clear()")
    assert browser.faults() == []
    browser.get("about:blank")
    served.player.stop()


def test_the_doctor_puts_the_fault_first_and_gives_its_remedy(browser, studio):
    machine = Machine(studio)
    machine.set_mixer(0, "Master Playback Switch=0 0")
    machine.write(GOVERNOR.format(0), "<b>powersave</b>")
    served = Served(studio, "--audio", "alsa:hw:CARD=USB", "--midi", "alsa")
    browser.resize(*DESKTOP)
    browser.get(served.url)
    browser.wait_for_texts("h1", "Test Sine")
    browser.press("Mixer", "Devices")
    browser.one("[aria-label=Keyboards]")  # The devices come late, and move what lies below them.
    browser.press("Check")
    browser.wait_for_texts(".doctor .verdict", "1 fault stops the sound.")
    assert browser.texts(".doctor li > b")[:3] == ["Fault", "Advice", "OK"]
    assert browser.texts(".doctor .fault code") == ["amixer -M -c USB sset Master unmute"]
    assert "'<b>powersave</b>'" in browser.texts(".doctor .advice p")[0]
    machine.set_mixer(0)
    browser.press("Check")
    browser.wait_for_texts(".doctor .verdict", "Nothing was found that would stop the sound.")
    browser.execute_script("localStorage.clear()")
    assert browser.faults() == []
    browser.get("about:blank")
    served.player.stop()
