"""Which MIDI sources are connected, by which route, and what happens when one leaves."""

import numpy as np
import pytest

from devices.fake_kernel import CLOCK, ENDPOINT, SOURCE, FakeKernel
from devices.studio import wait_until
from devices.sine import A4, assert_holds, key_levels_db
from service.osc.client import start
from support.measure import rms_db

USB_KEYS = (20, 0, SOURCE, "USB Keys/USB Keys MIDI 1")
MIDI_2_KEYS = [(24, 0, ENDPOINT, "Stage 88/MIDI 2.0"), (24, 1, SOURCE, "Stage 88/Group 1 (Main)"),
               (24, 2, SOURCE, "Stage 88/Group 2")]


@pytest.fixture
def kernel(studio):
    return FakeKernel(studio)


def test_a_midi_2_keyboard_is_heard_once(studio, kernel):
    kernel.set_ports(*MIDI_2_KEYS)
    tape = studio.add_card()
    player, client = start(studio, "--audio", "alsa:card", "--set", "master/tempo=60")
    assert kernel.subscribed() == ["24:1", "24:2"]
    for port in (0, 1):
        kernel.press(24, port, A4)
    tape.wait_for_sound()
    assert_holds(tape)
    first = tape.position()
    for count in range(72):  # 120 beats a minute, by the card's clock
        tape.read(first + 1000 * count, 0)
        for port in (0, 1):
            kernel.send(24, port, CLOCK)
    assert 90 < client.get("/status/tempo") < 160
    player.stop()


def test_an_endpoint_is_used_only_while_it_has_no_groups(studio, kernel):
    kernel.set_ports(USB_KEYS, MIDI_2_KEYS[0])
    player = studio.play("--audio", "null")
    assert kernel.subscribed() == ["20:0", "24:0"]
    kernel.set_ports(USB_KEYS, *MIDI_2_KEYS)
    wait_until(lambda: kernel.subscribed() == ["20:0", "24:1", "24:2"], "the groups alone")
    player.stop()


# The endpoint comes first. The last is a MIDI 1.0 device with a misleading name or the same port number.
@pytest.mark.parametrize("midi, bridge, ports", [
    ("auto", "a2j", ["Stage 88 [24] (capture): [0] MIDI 2 0", "Stage 88 [24] (capture): [1] Group 1 (Main)",
                     "Cable [20] (capture): [0] MIDI 2 0"]),
    ("auto", "Midi-Bridge", ["Stage 88:(capture_0) MIDI 2-0", "Stage 88:(capture_1) Group 1 (Main)",
                             "Cable:(capture_0) USB MIDI 2-0"]),
    ("auto", "Midi-Bridge", ["Stage 88: MIDI 2.0 (capture)", "Stage 88: Group 1 (Main) (capture)",
                             "Cable: MIDI 2.0 (capture)"]),
    ("auto", "alsa_midi", ["Stage 88 MIDI 2.0 (out)", "Stage 88 Group 1 (Main) (out)", "USB MIDI 2.0 (out)"]),
    *((midi, "server", ["midi_capture_1=alsa_pcm:Stage-88/midi_playback_1",
                        "midi_capture_2=alsa_pcm:Stage-88/midi_playback_2",
                        "midi_capture_3=alsa_pcm:USB-Keys/midi_playback_1"]) for midi in ("auto", "jack"))])
def test_a_bridged_endpoint_is_left_out(studio, kernel, midi, bridge, ports):
    kernel.set_ports(USB_KEYS, *MIDI_2_KEYS)
    studio.start_server()
    names = studio.add_midi_ports(bridge, *ports)
    player = studio.play("--midi", midi)
    assert sorted(studio.connections("padloom:midi_in")) == sorted(names[1:])
    assert kernel.subscribed() == []
    player.stop()


@pytest.mark.parametrize("driver, port", [
    ("firewire_pcm", "000a3500_MIDI In_in"), ("server", "midi_capture_1=net:net:out1")])
def test_a_drivers_own_port_hides_no_usb_keyboard(studio, kernel, driver, port):
    kernel.set_ports(USB_KEYS)
    studio.start_server()
    names = studio.add_midi_ports(driver, port)
    player = studio.play()
    assert studio.connections("padloom:midi_in") == names
    assert kernel.subscribed() == ["20:0"]

    names += studio.add_midi_ports("a2j", "USB Keys [20] (capture): USB Keys MIDI 1")
    wait_until(lambda: kernel.subscribed() == [], "the bridge to take over")
    assert sorted(studio.connections("padloom:midi_in")) == sorted(names)
    player.stop()


@pytest.mark.parametrize("alias", [
    "alsa_pcm:USB-Keys/midi_playback_1", "in-hw-1-0-0-USB-Keys-MIDI-1", "system:2-1 USB Keys 1 out",
    "alsa:seq:default:client_20:capture_0"])
def test_the_servers_own_bridge_is_the_only_route(studio, kernel, alias):
    kernel.set_ports(USB_KEYS)
    studio.start_server()
    names = studio.add_midi_ports("server", f"midi_capture_1={alias}")
    studio.add_midi_ports("a2j", "USB Keys [20] (capture): USB Keys MIDI 1")
    player = studio.play()
    assert studio.connections("padloom:midi_in") == names
    assert kernel.subscribed() == []
    player.stop()


@pytest.mark.parametrize("route", ["jack", "alsa"])
@pytest.mark.parametrize("setting, sustain, keys", [
    ("play/mode=poly", 127, [(A4, 127)]), ("play/mode=legato", 127, [(A4 + 3, 127), (A4, 30)]),
    ("master/reverse_pedal=on", 0, [(A4, 127)])])
def test_unplugging_ends_the_notes_and_makes_nothing_louder(studio, kernel, route, setting, sustain, keys):
    """On a legato patch, lifting the soft key first would bring the loud one back."""
    kernel.set_ports(USB_KEYS)
    studio.start_server()
    keyboard = studio.add_keyboard()
    player = studio.play("--midi", route, "--set", "amp_env/release=1", "--set", setting)
    tape = studio.add_tape("deck", "padloom:out_l", "padloom:out_r")
    for number, value in {7: 90, 11: 70, 64: sustain, 67: 127}.items():
        keyboard.send(0xB0, number, value)
        kernel.control(20, 0, number, value)
    for key, velocity in keys:
        keyboard.send(0x90, key, velocity)
        kernel.press(20, 0, key, velocity)
    wait_until(lambda: tape.listen(0.05).any(), "sound")
    tape.listen(1.5)
    first = tape.position()
    held_db = rms_db(tape.listen(0.1))
    keyboard.unplug()
    kernel.announce_exit(20, 0)
    tape.wait_for_silence()
    tail = tape.read(first, (tape.position() - first) // 2400 / 20)
    assert max(rms_db(window) for window in np.split(tail, len(tail) // 2400) if window.any()) < held_db + 0.5
    levels_db = key_levels_db(tail[:, 0], tape.rate_hz, [A4, A4 + 3])
    assert levels_db[1] < levels_db[0] - 40
    player.stop()
