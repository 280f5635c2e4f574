"""Choosing the output, rate, block size and keyboards by OSC, while playing."""

import numpy as np
import pytest

from devices.sine import sounding_keys
from devices.studio import wait_until
from service.osc.client import start
from service.web.served import unbundle


def devices(client, kind):
    """Each name of that kind, with its description and whether it is chosen."""
    client.send("/devices")
    *items, end = unbundle(client.socket.recv(1 << 16))
    assert end == ("/devices/end", len(items))
    return {name: (description, bool(is_chosen)) for _, its_kind, name, description, is_chosen in items
            if its_kind == kind}


def chosen(client, kind):
    return [name for name, (_, is_chosen) in devices(client, kind).items() if is_chosen]


def wait_for_output(client, words):
    wait_until(lambda: words in devices(client, "status").get("playing", [""])[0], words)


def assert_plays(client, tape):
    client.send("/note_on", 1, 69, 100)
    tape.wait_for_sound()
    assert sounding_keys(tape.listen(0.2)[:, 0], tape.rate_hz, (57, 69, 76)) == [69]


def test_the_card_is_changed_with_no_click_and_the_state_keeps_it_until_the_flag_changes(studio):
    first, second = studio.add_card("first"), studio.add_card("second", "S16_LE", rate_hz=44100)
    flags = ("--state", studio.folder / "state.ini", "--midi", "none", "--audio")
    player, client = start(studio, *flags, "alsa:first")
    assert list(devices(client, "output")) == ["auto", "jack", "alsa:first", "alsa:second"]
    assert_plays(client, first)
    client.send("/devices/output", "alsa:second")
    client.send("/devices/block", 512)
    wait_for_output(client, "(S16_LE) at 44100 Hz, 512 frames")
    assert np.max(np.abs(first.read(first.position() - 64, 64 / 48000))) < 1e-4
    assert_plays(client, second)
    player.stop()
    for flag, output in [("alsa:first", "alsa:second"), ("null", "null"), ("alsa:first", "alsa:first")]:
        player, client = start(studio, *flags, flag)
        assert (chosen(client, "output"), chosen(client, "block")) == ([output], ["512"])
        player.stop()


@pytest.mark.parametrize("output, cause", [("alsa:second", "second"), ("jack", "JACK")])
def test_a_choice_that_fails_falls_back_and_is_not_kept(studio, output, cause):
    first = studio.add_card("first")
    studio.add_card("second")
    studio.hide_card("second")
    flags = ("--state", studio.folder / "state.ini", "--midi", "none", "--audio", "alsa:first")
    player, client = start(studio, *flags)
    client.send("/subscribe/brief")
    client.send("/devices/output", output)
    while (reply := client.receive())[0] != "/devices/failed":
        assert reply[0] != "/error"
    assert cause in reply[1] and "going back" in reply[1]
    client = type(client)(studio, "127.0.0.1", client.port)
    wait_for_output(client, "first")
    assert_plays(client, first)
    player.stop()
    player, client = start(studio, *flags)
    assert chosen(client, "output") == ["alsa:first"]
    player.stop()


def test_only_listed_outputs_and_possible_numbers_are_taken(studio):
    tape = studio.add_card()
    player, client = start(studio, "--audio", "alsa:card", "--midi", "none")
    client.send("/note_on", 1, 69, 100)
    for message, cause in [(("output", f"alsa:file:FILE={studio.folder}/made"), "no output"),
                           (("output", "alsa:card,x"), "no output"), (("output", 3), "no output"),
                           (("rate", 8000), "22050"), (("rate", "fast"), "22050"), (("block", 9000), "8192"),
                           (("block",), "one value"), (("keyboard", "x", 0), "no keyboard"),
                           (("keyboard", "x"), "1 or 0")]:
        client.send("/devices/" + message[0], *message[1:])
        assert cause in client.refusal()
    client.send("/devices/output", "alsa:card")
    tape.wait_for_sound()
    tape.listen(0.3)
    assert client.get("/status/voices") == 1
    player.stop()


def test_the_rate_is_changed_and_the_pitch_stays(studio):
    studio.add_card()
    player, client = start(studio, "--audio", "alsa:card", "--midi", "none")
    tape = studio.add_card(rate_hz=96000)
    client.send("/devices/rate", 96000)
    wait_for_output(client, "at 96000 Hz,")
    assert_plays(client, tape)
    player.stop()


def test_the_test_tone_plays_left_then_right_with_the_synth_turned_down(studio):
    tape = studio.add_card()
    player, client = start(studio, "--audio", "alsa:card", "--midi", "none", "--set", "master/volume=-90")
    client.send("/devices/test")
    tape.wait_for_sound()
    begin = int(np.flatnonzero(tape.read(0, tape.position() / 48000)[:, 0])[0])
    sound = tape.read(begin, 1.4)
    for side, part in enumerate((sound[2400:26400], sound[31200:55200])):
        assert np.max(np.abs(part[:, side])) == pytest.approx(0.1, rel=0.01) and not part[:, 1 - side].any()
        assert sounding_keys(part[:, side], 48000, (57, 69, 76)) == [69]
    assert not sound[57700:].any() and np.max(np.abs(np.diff(sound, axis=0))) < 0.006
    player.stop()


def test_a_keyboard_is_switched_off_and_stays_so_across_outputs_and_a_restart(studio):
    card = studio.add_card()
    studio.start_server()
    keys, pads = studio.add_keyboard("keys"), studio.add_keyboard("pads")
    flags = ("--state", studio.folder / "state.ini")
    player, client = start(studio, *flags)
    client.send("/devices/rate", 44100)
    assert "the JACK server sets" in client.refusal()
    assert chosen(client, "keyboard") == ["keys:out", "pads:out"]
    pads.send(0x90, 60, 100)
    client.wait_for("/status/voices", 1)
    client.send("/devices/keyboard", "pads:out", 0)
    client.wait_for("/status/voices", 0)
    client.send("/devices/output", "alsa:card")
    wait_for_output(client, "card")
    wait_until(lambda: studio.connections("padloom:midi_in") == ["keys:out"], "the keyboard")
    keys.send(0x90, 69, 100)
    card.wait_for_sound()
    client.send("/devices/output", "jack")
    wait_for_output(client, "JACK")
    player.stop()
    player, client = start(studio, *flags)
    assert devices(client, "keyboard") == {"keys:out": ("keys:out", True), "pads:out": ("pads:out", False)}
    assert studio.connections("padloom:midi_in") == ["keys:out"]
    client.send("/devices/keyboard", "pads:out", 1)
    wait_until(lambda: len(studio.connections("padloom:midi_in")) == 2, "the second keyboard")
    player.stop()
