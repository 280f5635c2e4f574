"""Takes servers, cards and keyboards away, and brings them back."""

import signal
import socket
import time

import pytest

from devices.studio import ADVICE, cpu_s, wait_until
from devices.sine import A4, A4_ON, assert_holds, sounding_keys
from service.osc.client import start
from support.wav import read_wav

RECOVERY_S = 3
TRANSPOSE = "/part/1/transpose"


def connect_tape(studio):
    studio.tool("jack_connect", "padloom:out_l", "keys-tape:left")
    studio.tool("jack_connect", "padloom:out_r", "keys-tape:right")


def play_unheard(client):
    """Leaves a key and the pedal down, and a transposition of 5, while there is no output."""
    client.send("/note_on", 1, 50, 127)
    client.oscsend("/midi", "m", "00b0407f")
    client.send(TRANSPOSE, 5)
    client.wait_for(TRANSPOSE, 5)


def assert_is_back(client, tape, since_s, key):
    """Nothing stale sounds, and a new A4 sounds as `key` in time, in tune, and with the pedal up."""
    tape.listen(0.05)
    assert not tape.read(0, tape.position() / tape.rate_hz).any()
    client.send("/note_on", 1, A4, 127)
    tape.wait_for_sound()
    assert time.monotonic() - since_s < RECOVERY_S
    assert_holds(tape, key)
    client.send("/note_off", 1, A4)
    tape.wait_for_silence()


def wait_for_keys(tape, keys):
    wait_until(lambda: sounding_keys(tape.listen(0.1)[:, 0], tape.rate_hz, (57, 64, 69)) == keys, keys)


def test_it_starts_before_the_server_and_waits_quietly(studio):
    studio.claim_server()
    take = studio.folder / "take.wav"
    player, client = start(studio, "--audio", "jack", "--record", take)
    play_unheard(client)
    before_s = cpu_s(player.process)
    time.sleep(1.2)
    assert cpu_s(player.process) - before_s < 0.4
    assert player.messages()[0] == (
        'Waiting for an output to play "Test Sine": no JACK server is running. Ctrl-C stops.')
    assert len(player.messages()) == 3  # The others tell of MIDI and OSC.

    studio.start_server(44100)
    since_s = time.monotonic()
    tape = studio.add_keyboard().tape
    player.wait_for("Playing through JACK (system:playback_1, system:playback_2) at 44100 Hz")
    connect_tape(studio)
    assert_is_back(client, tape, since_s, A4 + 5)
    assert studio.connections("padloom:midi_in") == ["keys:out"]
    player.stop()
    assert read_wav(take).rate_hz == 44100 and read_wav(take).samples.any()


@pytest.mark.parametrize("signal_number", [signal.SIGKILL, signal.SIGTERM])
def test_a_server_comes_back_at_another_rate_and_gets_the_users_connections(studio, signal_number):
    studio.start_server(48000, playback_ports=4)
    keyboard = studio.add_keyboard()
    player, client = start(studio, "--audio", "jack")
    connect_tape(studio)
    studio.tool("jack_disconnect", "padloom:out_r", "system:playback_2")
    studio.tool("jack_connect", "padloom:out_r", "system:playback_4")
    client.send("/amp_env/release", 0.02)
    keyboard.send(*A4_ON)
    keyboard.tape.wait_for_sound()
    time.sleep(0.8)  # A cut takes half a second to be told from a port that is leaving.

    studio.kill_server(signal_number)
    keyboard.unplug()
    player.wait_for("padloom: the JACK server has shut down; waiting for an output")
    play_unheard(client)
    studio.start_server(96000, playback_ports=4)
    since_s = time.monotonic()
    tape = studio.add_keyboard().tape
    wait_until(lambda: studio.connections("keys-tape:right") == ["padloom:out_r"], "the connections")
    assert_is_back(client, tape, since_s, A4 + 5)
    assert client.get("/amp_env/release") == pytest.approx(0.02)
    assert sorted(studio.connections("padloom:out_l")) == ["keys-tape:left", "system:playback_1"]
    assert sorted(studio.connections("padloom:out_r")) == ["keys-tape:right", "system:playback_4"]
    assert studio.connections("padloom:midi_in") == ["keys:out"]
    player.stop()


@pytest.mark.parametrize("fault, cause, rate_hz", [
    ("unplug", "No such device", 48000), ("unplug", "No such device", 44100),
    ("stall", "it has stopped accepting audio", 48000)])
def test_a_lost_card_is_reopened_as_it_now_is(studio, fault, cause, rate_hz):
    tape = studio.add_card()
    player, client = start(studio, "--audio", "alsa:card", "--midi", "none")
    client.send("/note_on", 1, 60, 127)
    tape.wait_for_sound()
    studio.hide_card()
    studio.break_card(fault)
    player.wait_for("waiting for an output")
    play_unheard(client)
    tape = studio.add_card(sample_format="S24_3LE", channels=4, rate_hz=rate_hz)
    since_s = time.monotonic()
    player.wait_for("Playing through")
    assert_is_back(client, tape, since_s, A4 + 5)
    player.stop()
    assert player.messages()[3] == f"padloom: lost ALSA device 'card': {cause}; waiting for an output"
    assert f"(S24_3LE) at {rate_hz} Hz" in player.messages()[4]
    assert [line[:16] for line in player.messages()[5:]] == ["The edited setup"]
    assert player.log_path.read_text().count(ADVICE) <= 1


@pytest.mark.parametrize("fault, xruns", [("server gone", 1), ("wake", 0)])
def test_a_dead_plug_in_is_not_spun_on(studio, fault, xruns):
    tape = studio.add_card()
    player, client = start(studio, "--audio", "alsa:card", "--midi", "none")
    tape.listen(1)
    studio.hide_card()
    studio.break_card(fault)
    before_s = cpu_s(player.process, "padloom-audio")
    time.sleep(2)
    assert cpu_s(player.process, "padloom-audio") - before_s < 0.2
    assert client.get("/status/xruns") == xruns
    player.wait_for("lost ALSA device 'card': it has stopped accepting audio")
    player.stop()


def test_edits_and_notes_do_not_pile_up_during_a_wait(studio):
    player, client = start(studio, "--audio", "alsa:card", "--midi", "none")
    for _ in range(100):  # Past the 4,096 commands that the engine's ring holds.
        for _ in range(25):
            client.send("/note_on", 1, 60, 127)
            client.send("/note_off", 1, 60)
        client.get(TRANSPOSE)
    client.send("/panic")
    client.wait_for("/status/voices", 0)
    client.send("/note_on", 1, 60, 127)
    client.wait_for("/status/voices", 1)
    player.stop()


def test_auto_moves_to_jack_when_it_comes_and_back_when_it_goes(studio):
    studio.claim_server()
    studio.add_card("default")
    player, client = start(studio)
    studio.start_server(44100)
    player.wait_for("Playing through JACK")
    tape = studio.add_card("default")
    studio.kill_server(signal.SIGTERM)
    player.wait_for("has shut down")
    since_s = time.monotonic()
    time.sleep(0.7)
    assert not tape.path.exists(), "a restarting server would have found its card taken"
    player.wait_for("Playing through ALSA device 'default'")
    assert_is_back(client, tape, since_s, A4)
    player.stop()


def test_auto_leaves_the_cards_to_a_sound_server(studio):
    with socket.socket(socket.AF_UNIX) as server:
        server.bind(str(studio.folder / "pipewire-0"))
        player = studio.play()
    assert "the cards are left to PipeWire or PulseAudio" in player.messages()[0]
    player.stop()


@pytest.mark.parametrize("audio", ["jack", "alsa:card"])
def test_a_keyboard_that_leaves_takes_only_its_own_notes_and_pedal(studio, audio):
    studio.start_server()
    tape = studio.add_card()
    staying = studio.add_keyboard()
    player = studio.play("--audio", audio, "--midi", "jack")
    if audio == "jack":
        connect_tape(studio)
        tape = staying.tape
    staying.send(0x90, 57, 127)
    for count in (1, 2):
        leaving = studio.add_keyboard("leaving")
        player.wait_for("Listening to leaving:out.", count)
        leaving.play((0, (0xB0, 64, 127)), (0, (0x90, 64, 127)), (9, (0x80, 64, 0)), (9, A4_ON),
                     (9, (0x90, 57, 127)))
        wait_for_keys(tape, [57, 64, 69])
        leaving.unplug()
        wait_for_keys(tape, [57])
        tape.listen(0.1)
        assert_holds(tape, 57)
    studio.tool("jack_disconnect", "keys:out", "padloom:midi_in")
    tape.wait_for_silence()
    tape.listen(0.8)
    assert studio.connections("padloom:midi_in") == [], "the user's cut was undone"
    player.stop()


def test_a_card_plays_on_while_its_midi_server_restarts(studio):
    studio.start_server()
    keyboard, tape = studio.add_keyboard(), studio.add_card()
    player = studio.play("--audio", "alsa:card", "--midi", "jack")
    keyboard.send(*A4_ON)
    tape.wait_for_sound()
    studio.kill_server()
    keyboard.unplug()
    tape.wait_for_silence()
    studio.start_server(44100)
    keyboard = studio.add_keyboard()
    player.wait_for("Listening to keys:out.", 2)
    keyboard.send(0x90, A4 + 2, 127)
    tape.wait_for_sound()
    assert_holds(tape, A4 + 2)
    player.stop()
