"""`padloom play` with no server: its flags, refusals and signals."""

import signal
import time

import pytest

from support.program import run


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_the_null_output_plays_until_a_signal(studio, signal_number):
    player = studio.play("--audio", "null", "--midi", "none", "--rate=22050", "--block", 64,
                         "--set", "patch/name=First", "--set", "patch/name=Last")
    player.stop(signal_number)
    assert player.messages() == [
        'Playing "Last" through the silent null output at 22050 Hz, 64 frames a block. Ctrl-C stops.',
        "MIDI input is off."]


def test_a_second_signal_does_not_wait_for_the_fade(studio):
    studio.add_card(rate_hz=22050)
    player = studio.play("--audio", "alsa:card", "--block", 8192)
    studio.break_card("stall")
    start_s = time.monotonic()
    player.process.send_signal(signal.SIGINT)
    player.stop(signal.SIGTERM)
    assert time.monotonic() - start_s < 3  # One signal would wait 3.5 s for this card.


def test_with_no_output_auto_says_so(studio):
    player = studio.play()
    player.stop()
    assert player.messages()[0] == (
        'Waiting for an output to play "Test Sine": no JACK server is running, and cannot open ALSA device '
        "'default': there is no such device. Ctrl-C stops.")
    probe = run("devices", "--probe", env=studio.env, status=1)
    assert probe.stdout + probe.stderr == ""


@pytest.mark.parametrize("midi, cause", [("jack", "no JACK server"), ("alsa", "ALSA sequencer")])
def test_a_midi_input_that_was_asked_for_is_waited_for(studio, midi, cause):
    player = studio.play("--audio", "null", "--midi", midi)
    player.stop()
    assert player.messages()[1].startswith("Waiting for MIDI input: ") and cause in player.messages()[1]


@pytest.mark.parametrize("flag, value, culprit", [
    ("--patch", "absent.ini", "absent.ini"), ("--setup", "absent.ini", "absent.ini"),
    ("--set", "filter/cutof=800", "filter/cutof"), ("--set", "filter/cutoff=loud", "loud")])
def test_bad_input_is_refused_before_a_device_opens(studio, flag, value, culprit):
    card = studio.add_card("default")
    assert culprit in run("--patch", studio.patch, flag, value, env=studio.env, status=1).stderr
    assert not card.path.exists()


@pytest.mark.parametrize("arguments", [
    "--audio oss", "--audio alsa:", "--audio", "--midi usb", "--rate 22049", "--rate 192001",
    "--rate 48000.0", "--rate +48000", "--block 0", "--block 8193", "--block 0x10",
    "--block 18446744073709551617", "--set cutoff", "--no-connect=yes", "--loud", "play extra",
    "devices extra"])
def test_bad_usage_gives_status_2_and_one_line(studio, arguments):
    result = run(*arguments.split(), env=studio.env, status=2)
    assert result.stderr.count("\n") == 1 and "--help" in result.stderr
