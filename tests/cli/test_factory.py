"""The factory bank keeps the rules in docs/testing.md, and the shipped setups play as they say."""

import itertools
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from support import midi
from support.audition import (BANK_LUFS, GESTURES, NOTE, RATE_HZ, Audition, difference_db, factory_files,
                              loudness_lufs, mono_sum_db, play, quarter_tones)
from support.measure import band_db, cents, key_hz, pitch_hz, rms_db
from support.program import SOURCE_ROOT, render, run, set_flags

CATEGORIES = {"Pad", "Strings", "Choir", "Organ", "Bell", "Keys", "Bass", "Lead", "Texture", "Drums"}
LEAST_RESPONSE_DB = 1.5
LEAST_DISTANCE_DB = 5
LEAST_MONO_DB, LEAST_MONO_BAND_DB = -4, -7
SETUPS = SOURCE_ROOT / "patches/setups"
FILES = factory_files()


@cache
def audition(name):
    return Audition(f"factory/{name}")


def category_of(name):
    return re.search(r'^comment = "?(\w+): ', FILES[name].read_text(), re.MULTILINE)[1]


def test_every_file_is_in_the_bank_and_every_category_is_filled():
    assert len(FILES) >= 48
    assert set(FILES.values()) == set(SOURCE_ROOT.glob("patches/factory/*.ini"))
    assert set(map(category_of, FILES)) >= CATEGORIES


def test_the_manual_lists_every_patch_under_its_category():
    rows = re.findall(r"^\| (\w+) \|(.*)", (SOURCE_ROOT / "docs/patches.md").read_text(), re.MULTILINE)
    listed = {(category, f"{int(number):03}-{name}.ini")
              for category, cells in rows for number, name in re.findall(r"(\d+) `([\w-]+)`", cells)}
    assert listed == {(category_of(name), file.name) for name, file in FILES.items()}


@pytest.mark.parametrize("hz, lufs", [(997, -20), (100, -21.83), (10000, -16.65)])
def test_the_meter_weighs_a_sine_as_the_standard_does(hz, lufs):
    sine = 0.1 * np.sin(2 * np.pi * hz * np.arange(RATE_HZ) / RATE_HZ)
    assert loudness_lufs(np.column_stack([sine, sine])) == pytest.approx(lufs, abs=0.1)


def test_the_meter_gates_out_a_quiet_passage():
    sine = np.sin(2 * np.pi * 997 * np.arange(5 * RATE_HZ) / RATE_HZ)
    assert loudness_lufs(np.concatenate([0.1 * sine, 0.005 * sine])[:, None]) == pytest.approx(-23, abs=0.2)


def test_every_patch_is_near_the_median_loudness():
    levels = {name: audition(name).loudness_lufs for name in FILES}
    median = np.median(list(levels.values()))
    assert median == pytest.approx(BANK_LUFS, abs=0.5)
    assert {name: lufs for name, lufs in levels.items() if abs(lufs - median) > 2} == {}


@pytest.mark.parametrize("name", FILES)
def test_a_patch_has_no_dc_and_survives_a_mono_sum(name):
    assert audition(name).dc_db() < -80
    overall_db, worst_band_db = audition(name).mono_db()
    assert overall_db > LEAST_MONO_DB and worst_band_db > LEAST_MONO_BAND_DB


@pytest.mark.parametrize("low_hz, high_hz, loses_overall", [(0, 24000, True), (700, 950, False)])
def test_sides_that_cancel_would_be_caught(low_hz, high_hz, loses_overall):
    left = audition("wide-pad").phrase[:, 0]
    hz = np.fft.rfftfreq(len(left), 1 / RATE_HZ)
    right = np.fft.irfft(np.fft.rfft(left) * np.where((low_hz <= hz) & (hz <= high_hz), -0.5, 1), len(left))
    overall_db, worst_band_db = mono_sum_db(np.column_stack([left, right]))
    assert (overall_db < LEAST_MONO_DB) == loses_overall and worst_band_db < LEAST_MONO_BAND_DB


@pytest.mark.parametrize("name", FILES)
def test_the_fullest_chord_at_full_velocity_needs_no_limiter(name):
    assert audition(name).chord_peak_db(is_kit=category_of(name) == "Drums") < 0


@pytest.mark.parametrize("gesture", GESTURES)
@pytest.mark.parametrize("name", FILES)
def test_a_patch_answers_a_gesture_without_a_leap_in_level(name, gesture):
    change_db, level_db = audition(name).response_db(gesture)
    assert change_db > LEAST_RESPONSE_DB
    assert -15 < level_db < (-1 if gesture == "velocity" else 6)


def names_with(word):
    return [name for name, file in FILES.items() if word in file.read_text()]


def under_a_finger(name, events):
    """One note on a member channel of an MPE zone."""
    on_member = [(time_s, bytes([message[0] + 1, *message[1:]])) for time_s, message in events]
    return quarter_tones(play(on_member, *audition(name).flags, "--set", "mpe/lower=15"))


@pytest.mark.parametrize("name", names_with("morph_"))
def test_a_morphing_patch_answers_a_finger(name):
    touches = {"pressure": GESTURES["pressure"], "slide up": midi.control(0, 74, 127) + NOTE,
               "slide down": midi.control(0, 74, 0) + NOTE}
    plain = under_a_finger(name, NOTE)
    for touch, events in touches.items():
        assert difference_db(plain, under_a_finger(name, events), 45) > LEAST_RESPONSE_DB, touch


@pytest.mark.parametrize("name", names_with("release_velocity"))
def test_a_patch_that_heeds_the_key_up_sounds_different_after_it(name):
    slow, fast = (play([NOTE[0], (0.3, bytes([0x80, 60, speed]))], *audition(name).flags, tail_s=1)
                  for speed in (10, 127))
    assert abs(rms_db(slow[RATE_HZ // 2:]) - rms_db(fast[RATE_HZ // 2:])) > 3


def test_a_patch_that_barely_answers_would_be_caught():
    Path("numb.ini").write_text("[pad]\nwave = saw\n[amp]\nvelocity = 0.1\n[pitch_lfo]\nwheel = 2\n")
    numb = Audition("numb.ini")
    assert max(numb.response_db(gesture)[0] for gesture in GESTURES) < LEAST_RESPONSE_DB


def test_no_two_patches_are_near_copies():
    distances = {(first, second): audition(first).distance_db(audition(second))
                 for first, second in itertools.combinations(FILES, 2)}
    assert {pair: db for pair, db in distances.items() if db < LEAST_DISTANCE_DB} == {}


def test_a_near_copy_would_be_caught():
    edits = {"patch/volume": -12, "filter/cutoff": 2400, "pad/bandwidth": 24, "amp_env/attack": 0.22}
    copy = Audition("wide-pad", "--seed", 2, *set_flags(edits))
    assert copy.distance_db(audition("wide-pad")) < LEAST_DISTANCE_DB


def part_alone(setup, part, events):
    return play(events, "--setup", SETUPS / setup, "--set", f"part/{3 - part}/enabled=off")


@pytest.mark.parametrize("key, part, sounding_key", [(59, 1, 47), (60, 2, 60)])
def test_the_split_has_the_bass_an_octave_down_below_middle_c(key, part, sounding_key):
    note = midi.note(0, 1, key, 60, channel=5)
    heard = part_alone("bass-and-piano.ini", part, note)
    assert abs(cents(pitch_hz(heard, RATE_HZ), key_hz(sounding_key))) < 10
    assert not part_alone("bass-and-piano.ini", 3 - part, note).any()


def test_the_splits_pedal_holds_only_the_piano():
    events = midi.control(0, 64, 127) + midi.note(0, 0.2, 52) + midi.note(0, 0.2, 69)
    late = play(events, "--setup", SETUPS / "bass-and-piano.ini", tail_s=1)[RATE_HZ // 2:]
    assert band_db(late, RATE_HZ, 420, 460) > -45 and band_db(late, RATE_HZ, 70, 95) < -80


@pytest.mark.parametrize("key", [48, 72])
def test_in_the_layer_the_piano_strikes_and_the_strings_hold(key):
    piano, strings = (part_alone("piano-and-strings.ini", part, midi.note(0, 4, key)) for part in (1, 2))
    early, late = slice(0, RATE_HZ // 5), slice(3 * RATE_HZ, 4 * RATE_HZ)
    assert rms_db(piano[early]) > rms_db(strings[early]) + 10
    assert rms_db(strings[late]) > rms_db(piano[late]) + 3


@pytest.mark.parametrize("part", [1, 2, 3])
def test_each_part_of_the_sequenced_setup_plays_by_itself(part):
    others = {f"part/{other}/enabled": "off" for other in {1, 2, 3} - {part}}
    empty = midi.write_midi("empty.mid", [], length_s=0)
    sound = render(empty, "out.wav", "--setup", SETUPS / "night-train.ini", "--tail", 6, *set_flags(others))
    assert sound.length_s == 6 and -40 < rms_db(sound.between(5, 6)) < -15


def test_without_a_tail_sequences_stop_with_the_file():
    rest = midi.write_midi("rest.mid", [], length_s=3)
    sound = render(rest, "out.wav", "--setup", SETUPS / "night-train.ini")
    assert rms_db(sound.between(2, 3)) > -35 and sound.length_s < 20


def test_the_demos_setup_loads_without_a_warning():
    assert run("check", SOURCE_ROOT / "demo/ensemble.ini").stderr == ""
