"""Parts, tempo and patch changes, heard through a real JACK server."""

import time

import numpy as np
import pytest

from devices.studio import SINE_PATCH, wait_until
from devices.sine import (A4, A4_OFF, A4_ON, LEVEL_DB, assert_faded_out, assert_holds, assert_no_click,
                          hold_a_note)
from support.measure import band_db, cents, key_hz, pitch_hz
from support.program import run, set_flags


def sine_patch(semitones):
    return f"{SINE_PATCH}[pitch]\ncoarse = {semitones}\n"


def key_db(samples, rate_hz, key):
    return band_db(samples, rate_hz, key_hz(key - 2), key_hz(key + 2))


def strike(keyboard):
    """Plays A4 afresh, and returns the key that sounds."""
    keyboard.send(0xB0, 120, 0)
    keyboard.tape.wait_for_silence()
    keyboard.send(*A4_ON)
    keyboard.tape.wait_for_sound()
    return A4 + round(cents(pitch_hz(keyboard.tape.listen(0.1), keyboard.tape.rate_hz), key_hz(A4)) / 100)


def tremolo_bpm(tape):
    """The rate of the swings in level, from where it rises through its mean."""
    samples = tape.listen(1.2)
    window = np.hanning(tape.rate_hz // 50)
    level = np.log(np.convolve(np.square(samples).sum(axis=1), window, "valid"))
    rises = np.flatnonzero(np.diff((level > level.mean()).astype(int)) > 0)
    return 60 * tape.rate_hz / np.mean(np.diff(rises))


def test_each_part_has_its_own_ports_before_the_master_volume(studio):
    setup = studio.folder / "two.ini"
    setup.write_text(SINE_PATCH + SINE_PATCH.replace("[", "[part/2/"))
    player, keyboard, mix = hold_a_note(studio, "--setup", setup, "--part-outputs", 3,
                                        "--set", "master/volume=-6")
    ports = [f"padloom:part_{part}_{side}" for part in (1, 2, 3) for side in "lr"]
    assert studio.tool("jack_lsp", "padloom:part").split() == ports
    assert studio.connections(ports[0]) == []
    tapes = [studio.add_tape(f"part-{part}", *ports[2 * part:2 * part + 2]) for part in range(3)]
    keyboard.send(0x91, A4 - 7, 127)
    tapes[1].wait_for_sound()
    assert_holds(tapes[0])
    assert_holds(tapes[1], A4 - 7)
    assert not tapes[2].listen(0.05).any()
    samples = mix.listen(0.25)
    for key in (A4, A4 - 7):
        assert key_db(samples, mix.rate_hz, key) == pytest.approx(LEVEL_DB - 6, abs=3)

    start = tapes[0].position()
    tapes[0].listen(0.05)
    player.stop()
    tapes[0].listen(0.02)
    assert_faded_out(tapes[0], start)


@pytest.mark.parametrize("arguments, cause", [
    ("--part-outputs 0", "16"), ("--part-outputs 17", "16"),
    ("--part-outputs 2 --audio null", "--part-outputs needs --audio jack, not null"),
    ("--audio alsa --part-outputs 2", "--part-outputs needs --audio jack, not alsa")])
def test_part_outputs_are_refused_without_jack(studio, arguments, cause):
    card = studio.add_card("default")
    assert cause in run("--patch", studio.patch, *arguments.split(), env=studio.env, status=2).stderr
    assert not card.path.exists()


def test_with_part_outputs_auto_waits_for_jack(studio):
    card = studio.add_card("default")
    player = studio.play("--part-outputs", 2)
    player.stop()
    assert "part outputs need JACK, and no JACK server is running" in player.messages()[0]
    assert not card.path.exists()


def test_a_synced_lfo_follows_the_timebase_master_while_there_is_one(studio):
    settings = {"amp_lfo/sync": 1, "amp_lfo/depth": 6, "master/tempo": 180}
    player, _, tape = hold_a_note(studio, *set_flags(settings))
    assert tremolo_bpm(tape) == pytest.approx(180, rel=0.02)
    conductor = studio.add_conductor(300)
    tape.listen(0.1)
    assert tremolo_bpm(tape) == pytest.approx(300, rel=0.02)
    conductor.stdin.close()
    conductor.wait()
    tape.listen(0.1)
    assert tremolo_bpm(tape) == pytest.approx(180, rel=0.02)
    player.stop()


def test_thirty_program_changes_leave_a_held_chord_alone_and_the_last_wins(studio):
    bank = studio.folder / "bank"
    bank.mkdir()
    for number in range(1, 31):
        # Each has a bandwidth, and so tables, of its own.
        patch = sine_patch(-number).replace("bandwidth = 0.1", f"bandwidth = 0.1{number:02}")
        (bank / f"{number:03}-down-{number}.ini").write_text(patch)
    player, keyboard, tape = hold_a_note(studio, "--bank", bank)
    chord = (A4, A4 - 5, A4 - 12)
    keyboard.play(*((0, (0x90, key, 127)) for key in chord[1:]))
    wait_until(lambda: min(key_db(tape.listen(0.15), tape.rate_hz, key) for key in chord) > -30, "the chord")

    step = tape.rate_hz // 20
    start = keyboard.play(*((program * step, (0xC0, program)) for program in range(30)))
    held = tape.read(start, 2)
    assert_no_click(held)
    for key in chord:
        levels_db = [key_db(held[at:at + 2 * step], tape.rate_hz, key) for at in range(0, 39 * step, step)]
        assert min(levels_db) > LEVEL_DB - 3 and np.ptp(levels_db) < 1

    keyboard.play(*((0, (0x80, key, 0)) for key in chord))
    tape.wait_for_silence()
    assert strike(keyboard) == A4 - 30
    keyboard.send(*A4_OFF)
    tape.wait_for_silence()
    player.stop()


def test_an_edited_patch_is_heard_and_a_broken_edit_changes_nothing(studio):
    player, keyboard, tape = hold_a_note(studio)
    edited_s = time.monotonic()
    studio.patch.write_text(sine_patch(7))
    struck_s = edited_s
    while strike(keyboard) != A4 + 7:
        assert struck_s - edited_s < 2, "a key struck two seconds after the edit had the old sound"
        struck_s = time.monotonic()

    studio.patch.write_text(sine_patch(-5) + "[filter]\ncutoff = loud\n")
    wait_until(lambda: any("sine.ini:" in line and "loud" in line for line in player.messages()), "a report")
    assert_holds(tape, A4 + 7)
    assert strike(keyboard) == A4 + 7
    player.stop()
