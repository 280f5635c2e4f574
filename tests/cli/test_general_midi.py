"""The drum kit, the setup general-midi, and the notice that names it."""

import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from support import midi
from support.audition import RATE_HZ, play
from support.measure import peak_db, pitch_hz, rms_db
from support.program import SOURCE_ROOT, run
from support.wav import read_wav

SONGS = Path("/usr/share/games/openttd/baseset/openmsx")
SETUP = ("--setup", "general-midi")
DRY_KIT = ("--patch", "factory/drum-kit", "--set", "fx/2/type=off")
KEYS = range(27, 88)
GS_RESET = (0, bytes.fromhex("F00A 4110421240007F0041F7"))

# Keys, the range of their spectral centre in Hz, and that of the seconds in which 99 % of their energy comes.
FAMILIES = {
    "bass drums": ([35, 36], (50, 120), (0.08, 0.25)),
    "snares": ([38, 40], (300, 1500), (0.07, 0.2)),
    "toms": ([41, 43, 45, 47, 48, 50], (70, 260), (0.25, 0.7)),
    "closed hi-hats": ([42, 44], (6000, 12000), (0.04, 0.12)),
    "open hi-hat": ([46], (5000, 10000), (0.6, 1.5)),
    "cymbals": ([49, 51, 52, 53, 55, 57, 59], (2500, 7000), (0.5, 2)),
    "stick and clap": ([37, 39], (1000, 3000), (0.02, 0.2)),
    "hand drums and timbales": (range(60, 67), (200, 900), (0.03, 0.4)),
    "bells": ([56, 67, 68], (600, 4000), (0.1, 0.3)),
    "shakers": ([54, 69, 70], (7000, 14000), (0.03, 0.25)),
    "wood": ([75, 76, 77], (700, 2600), (0.02, 0.08)),
    "short whistle and guiro": ([71, 73], (2400, 4500), (0.03, 0.13)),
    "long whistle and guiro, vibraslap": ([72, 74, 58], (2400, 4500), (0.3, 0.9)),
    "cuicas": ([78, 79], (250, 750), (0.12, 0.4)),
    "mute triangle": ([80], (7000, 12000), (0.04, 0.12)),
    "open triangle": ([81], (7000, 12000), (0.5, 1.2)),
}


def in_turn(phrases, step_s, *flags):
    """Plays each list of events after all sound has been cut off, and returns their samples."""
    events = [(index * step_s + time_s, message) for index, phrase in enumerate(phrases)
              for time_s, message in phrase + midi.control(step_s - 0.02, 120, 0)]
    samples = play(events, *flags, tail_s=0.02)
    return np.split(samples, len(phrases))


@cache
def hits():
    """Each key, struck by a note of no length."""
    return dict(zip(KEYS, in_turn([midi.note(0, 0, key) for key in KEYS], 2, *DRY_KIT)))


def centre_hz(samples):
    power = np.square(np.abs(np.fft.rfft(samples.sum(axis=1))))[1:]
    return 2 ** np.average(np.log2(np.fft.rfftfreq(len(samples), 1 / RATE_HZ)[1:]), weights=power)


def length_s(samples):
    energy = np.cumsum(np.square(samples, dtype=np.float64).sum(axis=1))
    return np.searchsorted(energy, 0.99 * energy[-1]) / RATE_HZ


def balance_db(samples):
    return rms_db(samples[:, 1]) - rms_db(samples[:, 0])


def test_every_drum_of_the_map_is_in_a_family():
    assert sorted(key for keys, _, _ in FAMILIES.values() for key in keys) == list(range(35, 82))


@pytest.mark.parametrize("family", FAMILIES)
def test_a_drum_has_the_colour_and_the_length_of_its_family(family):
    keys, (lowest_hz, highest_hz), (shortest_s, longest_s) = FAMILIES[family]
    for key in keys:
        assert lowest_hz < centre_hz(hits()[key]) < highest_hz, key
        assert shortest_s < length_s(hits()[key]) < longest_s, key


def test_no_drum_is_lost_or_sticks_out():
    levels = {key: rms_db(samples[:RATE_HZ // 10]) for key, samples in hits().items()}
    assert {key: db for key, db in levels.items() if not -37 < db < -15} == {}


def test_a_long_note_sounds_like_a_short_one():
    for key, held in zip(KEYS, in_turn([midi.note(0, 1.9, key) for key in KEYS], 2, *DRY_KIT)):
        assert rms_db(held - hits()[key]) < rms_db(held) - 25, key


@pytest.mark.parametrize("rising", [(35, 36), (41, 43, 45, 47, 48, 50), (64, 63, 62, 61, 60), (66, 65),
                                    (68, 67), (77, 76), (79, 78)], ids=str)
def test_high_drums_are_higher_than_low_ones(rising):
    pitches = [pitch_hz(hits()[key][1200:6000], RATE_HZ) for key in rising]
    assert min(np.diff(np.log2(pitches))) > 1 / 12


@pytest.mark.parametrize("keys", [(41, 43, 45, 47, 48, 50), (64, 63, 61, 60)], ids=str)
def test_drums_stand_from_left_to_right(keys):
    balances = [balance_db(hits()[key]) for key in keys]
    assert min(np.diff(balances)) > 0.5 and -6 < balances[0] < -2 and 2 < balances[-1] < 6


def test_a_closed_sound_chokes_the_open_one_and_others_do_not():
    pairs = [(46, 42), (46, 44), (81, 80), (46, 75)]
    phrases = [midi.note(0, 0, first) + midi.note(0.1, 0, then) for first, then in pairs]
    takes = in_turn(phrases, 0.5, *DRY_KIT)
    assert [rms_db(take[16000:20000]) > -70 for take in takes] == [False, False, False, True]


def test_the_kits_tables_fit_in_16_mebibytes():
    song = midi.write_midi("all.mid", [event for key in KEYS for event in midi.note(key / 100, 0, key)])
    flags = [*DRY_KIT, "--set", "master/table_memory=16", "--tail", 0]
    assert run("render", *flags, song, "-o", "out.wav").stderr == ""


def program(number, channel=1):
    return [(0, bytes([0xC0 + channel - 1, number - 1]))]


def test_the_map_names_a_patch_for_every_program():
    text = (SOURCE_ROOT / "patches/setups/general-midi.ini").read_text()
    lists = [line.split()[2:] for line in text.splitlines() if line.startswith("programs =")]
    assert sorted(int(number) for numbers in lists for number in numbers) == list(range(1, 129))
    assert run("check", SOURCE_ROOT / "patches/setups/general-midi.ini").stderr == ""


def test_check_warns_of_a_patch_that_the_map_misnames():
    Path("map.ini").write_text("[program_map/3]\npatch = marimbo\n")
    assert "map.ini:2: warning: program_map/3/patch: marimbo: no such patch" in run("check", "map.ini").stderr


def test_every_channel_but_the_tenth_begins_as_the_piano():
    takes = in_turn([program(1) + midi.note(0, 0.2, 69)] +
                    [midi.note(0, 0.2, 69, channel=channel) + midi.control(0.28, 120, 0, channel)
                     for channel in range(2, 17)], 0.3, *SETUP)
    assert centre_hz(takes.pop(9)) > 7000
    for take in takes:
        assert centre_hz(take) == pytest.approx(centre_hz(takes[0]), rel=0.15)
        assert rms_db(take) == pytest.approx(rms_db(takes[0]), abs=2)


def test_channel_10_stays_a_kit_and_the_others_follow_their_programs():
    def after_a_songs_opening(channel):
        controls = [(121, 0), (0, 8), (32, 3), (7, 110), (10, 0), (11, 120), (91, 0),
                    (99, 20), (98, 0), (6, 0)]
        events = [GS_RESET] + [event for pair in controls for event in midi.control(0, *pair, channel)]
        return play(events + program(20, channel) + midi.note(0.05, 1, 42, channel=channel), *SETUP, tail_s=0)
    hat, organ = after_a_songs_opening(10), after_a_songs_opening(3)
    assert centre_hz(hat) > 6000 and length_s(hat) < 0.2 and balance_db(hat) < -6
    assert centre_hz(organ) < 1000 and length_s(organ) > 1 and balance_db(organ) < -20


def test_a_loud_song_stays_under_the_limiter():
    result = run("render", *SETUP, "--rate", 22050, SONGS / "ttsong_iii_imuh3.mid", "-o", "out.wav")
    samples = read_wav("out.wav").samples
    assert result.stderr == "" and peak_db(samples) < -3 and rms_db(samples) > -27


def notices(events, *flags):
    song = midi.write_midi("song.mid", events)
    return run("render", *flags, "--tail", 0, song, "-o", "out.wav").stderr.count("--setup general-midi")


def tune(keys, channel):
    return [event for step, key in enumerate(keys)
            for event in midi.note(step / 50, 0.01, key, channel=channel)]


BEAT = tune([36, 42, 38, 42] * 2, 10)
BAND = [event for channel in (1, 2, 3) for event in program(10 * channel, channel) + tune([60], channel)]


@pytest.mark.parametrize("events, count", [
    pytest.param(BEAT, 1, id="a beat"), pytest.param(BAND, 1, id="a band"),
    pytest.param([GS_RESET] + BEAT + BAND, 1, id="all signs"),
    pytest.param([GS_RESET] + tune([60], 1), 1, id="a reset"),
    pytest.param(program(5) + tune([36, 42, 38, 42] * 2, 1), 0, id="one keyboard"),
    pytest.param(tune(range(55, 70), 10), 0, id="a melody on channel 10"),
    pytest.param([event for channel in range(2, 17)
                  for event in program(5, channel) + tune(range(40, 64, 3), channel)],
                 0, id="fingers of an MPE zone")])
def test_a_song_that_looks_like_general_midi_gets_one_notice(events, count):
    assert notices(events) == count


def test_with_the_setup_there_is_no_notice():
    assert notices([GS_RESET] + BEAT + BAND, *SETUP) == 0


def test_the_demo_gets_no_notice():
    run(SOURCE_ROOT / "demo/compose.py", "demo.mid", program=sys.executable)
    assert run("render", "--rate", 22050, "--set", "enabled=off", "demo.mid", "-o", "out.wav").stderr == ""
