"""Plays through a real JACK server and measures what comes out."""

import signal
import subprocess
import time

import numpy as np
import pytest

from devices.studio import TRAP
from devices.sine import A4, A4_OFF, A4_ON, assert_faded_out, assert_holds, assert_no_click, hold_a_note
from support.program import run


def assert_note_starts_at(keyboard, frame):
    keyboard.send(0xB0, 120, 0)
    keyboard.tape.wait_for_silence()
    start = keyboard.play((frame, A4_ON))
    onset = np.flatnonzero(keyboard.tape.read(start, 0.1).any(axis=1))[0]
    assert onset - frame in (0, 1)  # The attack may begin with a zero.


@pytest.mark.parametrize("rate_hz", [44100, 96000])
def test_a_note_is_in_tune_at_the_servers_rate_bends_and_ends(studio, rate_hz):
    player, keyboard, tape = hold_a_note(studio, rate_hz=rate_hz)
    assert_holds(tape)
    keyboard.send(0xE0, 0, 0)
    tape.listen(0.15)
    assert_holds(tape, A4 - 2)
    release = tape.read(keyboard.send(*A4_OFF), 0.3)
    assert_no_click(release)
    assert np.max(np.abs(release[rate_hz // 5:])) < 1e-4
    player.stop()


def test_notes_start_at_their_frame_as_the_block_size_changes(studio):
    player, keyboard, tape = hold_a_note(studio)
    assert_note_starts_at(keyboard, 255)
    for block_frames in (100, 4096):
        studio.tool("jack_bufsize", block_frames)
        assert_holds(tape)
        assert_note_starts_at(keyboard, 1337)
    player.stop()


def test_a_held_note_goes_on_as_the_block_size_changes(studio):
    player, keyboard, tape = hold_a_note(studio, "--set", "part/1/transpose=-2")
    for block_frames in (1024, 100):
        studio.tool("jack_bufsize", block_frames)
        since_s = time.monotonic()
        assert_holds(tape, A4 - 2)
        assert time.monotonic() - since_s < 3
    keyboard.send(*A4_OFF)
    tape.wait_for_silence()
    player.stop()


def test_no_note_is_lost_in_a_flood_of_events(studio):
    player, keyboard, tape = hold_a_note(studio)
    filler = [(0, (0xB0, 20, i % 128)) for i in range(2500)]
    keyboard.play(*filler, (0, A4_OFF), *filler, (0, (0x90, A4 - 1, 127)), *filler)
    tape.listen(0.2)
    tape.wait_for_sound()
    assert_holds(tape, A4 - 1)
    player.stop()


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_fades_the_note_out(studio, signal_number):
    player, _, tape = hold_a_note(studio)
    start = tape.position()
    tape.listen(0.05)
    player.stop(signal_number)
    tape.listen(0.02)
    assert_faded_out(tape, start)


def test_outputs_and_each_keyboard_are_connected_once(studio):
    studio.start_server(playback_ports=4)
    for name in ("Midi-Bridge", "Midi Through", "a2j"):
        studio.add_keyboard(name)
    player = studio.play()
    assert studio.connections("padloom:out_l") == ["system:playback_1"]
    assert studio.connections("padloom:out_r") == ["system:playback_2"]
    assert studio.connections("padloom:midi_in") == ["Midi-Bridge:out"]
    assert player.messages() == [
        'Playing "Test Sine" through JACK (system:playback_1, system:playback_2) at 48000 Hz, '
        "256 frames a block. Ctrl-C stops.",
        "Listening to Midi-Bridge:out."]
    listing = run("devices", env=studio.env).stdout
    for fact in ("running at 48000 Hz, 256 frames", "system:playback_4", "keyboard  Midi-Bridge:out"):
        assert fact in listing
    player.stop()


def test_a_mono_server_gets_both_sides_and_a_lone_bridge_is_used(studio):
    studio.start_server(playback_ports=1)
    studio.add_keyboard("a2j")
    player = studio.play()
    assert studio.connections("system:playback_1") == ["padloom:out_l", "padloom:out_r"]
    assert studio.connections("padloom:midi_in") == ["a2j:out"]
    player.stop()


def test_no_connect_connects_nothing_and_says_how_to(studio):
    studio.start_server()
    studio.add_keyboard()
    player = studio.play("--no-connect")
    assert studio.tool("jack_lsp", "-c", "padloom").split() == ["padloom:out_l", "padloom:out_r",
                                                                "padloom:midi_in"]
    assert "jack_connect PORT padloom:midi_in" in player.messages()[1]
    player.stop()


def test_auto_prefers_jack_to_a_card(studio):
    studio.start_server()
    assert run("devices", "--probe", env=studio.env).stdout == ""
    card = studio.add_card("default")
    studio.play().stop()
    assert not card.path.exists()


def test_a_server_rate_outside_the_limits_is_not_used(studio):
    studio.start_server(rate_hz=8000)
    player = studio.play()
    assert "JACK runs at 8000 Hz, not from 22050 to 192000 Hz" in player.messages()[0]
    player.stop()
    run("devices", "--probe", env=studio.env, status=1)


def test_no_server_is_ever_started(studio, monkeypatch):
    monkeypatch.delenv("JACK_NO_START_SERVER", raising=False)
    marker, server = studio.folder / "started", studio.folder / "jackd"
    server.write_text(f"#!/bin/sh\ntouch '{marker}'\n")
    server.chmod(0o755)
    (studio.folder / ".jackdrc").write_text(f"{server} -d dummy\n")
    studio.env["JACK_START_SERVER"] = "1"
    player = studio.play("--audio", "jack")
    assert "no JACK server is running" in player.messages()[0]
    player.stop()
    assert not marker.exists()


@pytest.mark.skipif(not TRAP, reason="a sanitizer cannot share a process with the trap")
def test_the_trap_catches_a_callback_that_writes_a_file(studio):
    studio.start_server()
    keyboard = studio.add_keyboard(env=TRAP, stderr=subprocess.PIPE)
    keyboard.tape.listen(0.02)
    keyboard.process.stdin.close()
    assert {"trap: fwrite", "trap: malloc"} <= set(keyboard.process.stderr.read().splitlines())
