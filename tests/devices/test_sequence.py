"""Sequences play by themselves through a real JACK server, and follow its transport."""

import subprocess

import numpy as np
import pytest

from devices.sine import onsets_of
from support.measure import cents, key_hz, pitch_hz, rms_db
from support.program import SOURCE_ROOT, set_flags

RATE_HZ = 48000


def start(studio, *arguments):
    studio.start_server(RATE_HZ)
    player = studio.play(*arguments)
    return player, studio.add_tape("deck", "padloom:out_l", "padloom:out_r")


def assert_steps_are_even(tape, tempo_bpm):
    tape.wait_for_sound()
    onsets = onsets_of(tape.listen(2))
    assert len(onsets) >= 4
    assert np.ptp(onsets - np.arange(len(onsets)) * RATE_HZ * 60 / tempo_bpm) <= 1


def test_steps_keep_the_internal_tempo_then_follow_the_transport(studio):
    settings = {"seq/mode": "steps", "seq/step": 1, "seq/gates": 0.3, "seq/notes": "A5" + " A4" * 99,
                "master/tempo": 171}
    player, tape = start(studio, *set_flags(settings))
    assert_steps_are_even(tape, 171)
    studio.add_conductor(203)
    tape.listen(0.5)
    assert_steps_are_even(tape, 203)

    remote = studio.spawn("jack_transport", stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
    print("stop", "locate 0", sep="\n", file=remote.stdin, flush=True)
    while tape.listen(0.5).any():
        assert tape.position() < 30 * RATE_HZ, "the steps did not stop"
    stopped_at = tape.position()
    print("play", file=remote.stdin, flush=True)
    tape.wait_for_sound()
    again = tape.read(stopped_at - 1000, (tape.position() - stopped_at) / RATE_HZ + 0.5)
    for onset, key in zip(onsets_of(again), (81, 69)):
        assert abs(cents(pitch_hz(again[onset:onset + 4000], RATE_HZ), key_hz(key))) < 10
    player.stop()


@pytest.mark.parametrize("bar_start_tick", ["filled", "unfilled"])
def test_steps_go_on_in_order_when_the_meter_changes(studio, bar_start_tick):
    keys = list(range(69, 85))
    settings = {"seq/mode": "steps", "seq/step": 1, "seq/gates": 0.3, "seq/notes": " ".join(map(str, keys)),
                "master/clock": "jack", "pad/table_size": 16384}
    player, tape = start(studio, *set_flags(settings))
    tape.listen(1)
    first = tape.position()
    studio.add_conductor(240, 3, bar_start_tick)
    tape.wait_for_sound()
    samples = tape.read(first, (tape.position() - first) / RATE_HZ + 3.5)
    heard = [round(69 + cents(pitch_hz(samples[onset:onset + 3000], RATE_HZ), 440) / 100)
             for onset in onsets_of(samples)[:13]]
    assert heard[4:] == keys[4:13]
    player.stop()


def test_the_sequenced_setup_plays_with_no_keyboard(studio):
    player, tape = start(studio, "--setup", SOURCE_ROOT / "patches/setups/night-train.ini")
    tape.wait_for_sound()
    assert min(rms_db(tape.listen(0.5)) for _ in range(4)) > -40
    player.stop()
