"""ZynAddSubFX's and Yoshimi's sessions and scales. The levels of parts and sends, and the pitches, are those
measured from ZynAddSubFX 3.0.6; for silent keys and the law of panning, from Yoshimi 2.2.3."""

import gzip
import os
from pathlib import Path

import pytest
from pytest import approx

from support import measure, midi
from support.notes import levels, pitches
from support.program import SOURCE_ROOT, render, run
from support.sessions import block, document, effect, inserts, part, scale, sends, session, sine

BAND = SOURCE_ROOT / "tests/fuzz/seeds/xmz/band.xmz"
KEYS = (58, 60, 61, 62, 63, 69)
EQ, LOUD_EQ = effect(7, 67), effect(7, 100)
HARD_DRIVE = effect(6, 127, 64, 0, 100, 70, 0, 0, 127, 0, 1, 0)
SOFT_DRIVE = effect(6, 64, 64, 0, 1, 70, 0, 0, 127, 0, 1, 0)


def saved(text, name="a.xmz"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(gzip.compress(text.encode(), 1))
    return name


def gains(text, **playing):
    """Over a plain session's level at full velocity."""
    plain = levels("--setup", saved(session(part())))[0]
    return [max(level - plain, -90) for level in levels("--setup", saved(text), **playing)]


@pytest.mark.parametrize("text, velocity, left, right", [
    (session(part(), volume=48), 127, -20, -20),
    (session(part(volume=127)), 127, 12.9, 12.9),
    (session(part(volume=-6.0), volume=-3.0), 127, -9, -9),
    (session(part(panning=32)), 127, 0, -5.9),
    (session(part(panning=127)), 127, -90, 0),
    (session(part(panning=32), panning_law=1), 127, 2.3, -5.3),
    (session(part(velocity_sensing=32)), 64, -16.8, -16.8),
    (session(part(velocity_sensing=127)), 64, 0, 0),
    (session(part(velocity_offset=40)), 64, -17.8, -17.8),
    (session(part(velocity_sensing=32, velocity_offset=80)), 64, -8.1, -8.1),
    (session(part(note_on=False)), 127, -90, -90),
    (session(part(at=1, rcv_chn=1)), 127, -90, -90),
    (session(part(), sends((EQ, {0: 48}, {}))), 127, 0.7, 0.7),
    (session(part(), sends((EQ, {0: 127}, {}))), 127, 13.3, 13.3),
    (session(part(), sends((LOUD_EQ, {0: 96}, {1: 127}), (EQ, {}, {}))), 127, 17.9, 17.9),
    (session(part(), sends((SOFT_DRIVE, {0: 96}, {1: 96}), (EQ, {}, {}))), 127, 6.2, 6.2),
    (session(part(), inserts((LOUD_EQ, -1))), 127, 0, 0),
    (session(part(), part(at=1), inserts((LOUD_EQ, 1))), 127, 0, 0),
    (session(part(at=20, rcv_chn=0), inserts((LOUD_EQ, 20))), 127, 10.2, 10.2),
], ids=lambda value: "" if isinstance(value, str) else None)
def test_levels(text, velocity, left, right):
    assert gains(text, velocity=velocity) == approx([left, right], abs=0.2)


def test_an_insert_on_a_part_comes_before_its_volume_and_one_on_the_master_after():
    def level(volume, place):
        return levels("--setup", saved(session(part(volume=volume), inserts((HARD_DRIVE, place)))))[0]

    assert level(96, 0) - level(48, 0) == approx(20, abs=0.1)
    assert level(96, -2) - level(48, -2) < 10


def test_a_send_above_unity_drives_a_distortion_harder():
    def level(volume, send):
        return levels("--setup", saved(session(part(volume=volume), sends((HARD_DRIVE, {0: send}, {})))))[0]

    assert level(24, 120) == approx(level(48, 96), abs=0.3)


def test_a_send_that_is_turned_down_still_feeds_the_next():
    def echo_db(volume):
        echo = effect(2, volume, 64, 25, 64, 0, 0, 0)
        text = session(part(), sends((echo, {0: 96}, {1: 96}), (LOUD_EQ, {}, {})))
        song = midi.write_midi("a.mid", midi.note(0, 0.2, 69), length_s=0.5)
        sound = render(song, "a.wav", "--setup", saved(text), "--set", "master/limiter=off", "--tail", 0)
        return measure.rms_db(sound.between(0.35, 0.45))

    # At full volume the echo returns 4 times what it sends on, to which the EQ adds 3.24 times.
    assert echo_db(0) - echo_db(127) == approx(-7, abs=0.7)


@pytest.mark.parametrize("text, expected", [
    (session(part(key_shift=67, min_key=60, max_key=62), key_shift=69), [None, 68, 69, 70, None, None]),
    (session(part(max_key=60), part(at=1, rcv_chn=0, min_key=61, key_shift=52)), [58, 60, 49, 50, 51, 57]),
    (session(part(key_shift=76, instrument=sine(1, min_key=60, max_key=61))),
     [None, 72, 73, None, None, None]),
    (session(part(), scale(first=60)), [39.652, 44.961, 47.853, 49.743, 52.497, 69]),
    (session(part(key_shift=61), scale()), [31.35, 36.658, 39.55, 41.441, 44.195, 60.697]),
    (session(part(key_shift=66), scale(shift=2)), [44.961, 49.743, 52.497, 56.155, 57.805, 73.542]),
    (session(part(key_shift=66), scale(enabled=False, invert_up_down=True, invert_up_down_center=62,
                                       global_fine_detune=96, a_note=60, a_freq=250.0)),
     [67.533, 65.533, 64.533, 63.533, 62.533, 56.533]),
], ids=lambda value: "")
def test_splits_and_key_shifts(text, expected):
    assert pitches("--setup", saved(text), keys=KEYS) == approx(expected, abs=0.01)


@pytest.mark.parametrize("tuning, expected", [
    (scale(shift=-1), [40.557, 46.969, 48.619, 51.511, 53.402, 69]),
    (scale(global_fine_detune=96), [39.972, 45.281, 48.173, 50.063, 52.817, 69.32]),
    (scale(keys=[1, 7, 3], middle=62), [32.356, 56.155, 45.201, 53.263, 69, 94.689]),
    (scale(keys=range(5), a_note=57), [69.021, 75.433, 77.083, 79.975, 81.865, 97.464]),
    (scale(keys=[0, 1, 2, 4], shift=-1), [39.433, 46.969, 50.627, 52.277, 57.06, 76.317]),
    (scale(keys=range(5), first=60, last=62, invert_up_down=True, invert_up_down_center=62),
     [None, 56.155, 53.402, 51.511, None, None]),
    (scale(keys=[0, -1, 1, 2, -1, 3, 4]), [48.093, 54.505, None, 56.155, 59.047, 69]),
    (scale(keys=[0, -1, 1, 2, -1, 3, 4], a_note=55), [69.021, 75.433, None, 77.083, 79.975, 89.927]),
], ids=lambda value: "")
def test_scales(tuning, expected):
    flags = "--setup", saved(session(part(), scale(shift=3, invert_up_down=True, keys=[2, 1])))
    assert pitches(*flags, "--scl", saved(document(tuning), "a.xsz"), keys=KEYS) == approx(expected, abs=0.01)


def test_a_part_keeps_its_channel_and_its_controllers():
    name = saved(session(part(block("CONTROLLER", pitchwheel_bendrange=-700), rcv_chn=4)))
    assert pitches("--setup", name) == [None]
    assert pitches("--setup", name, channel=5, before=midi.bend(0, 4096, 5)) == approx([65.5], abs=0.01)


def test_an_import_and_a_set_list_sound_as_the_session(phrase):
    run("import", BAND, "-o", ".")
    Path("gig.ini").write_text(f"[song/1]\nsetup = {BAND}\n")
    sounds = [render(phrase, "out.wav", *flags, "--tail", 0).samples
              for flags in (("--setup", BAND), ("--setup", "band.ini"), ("--setlist", "gig.ini"))]
    assert abs(sounds[0]).max() > 0.01 and (sounds[0] == sounds[1]).all()
    assert abs(sounds[0] - sounds[2]).max() < 1e-4
    assert "mode = legato\nportamento = fingered\nportamento_time = 0.2036" in Path("band.ini").read_text()


def test_a_session_among_the_setups_is_found_by_name_until_one_is_saved_over_it():
    folder = Path(os.environ["XDG_DATA_HOME"], "padloom/setups")
    saved(session(part(key_shift=66)), folder / "Old Gig.XMZ")
    assert pitches("--setup", "old-gig") == approx([71], abs=0.01)
    run("import", saved(session(part(key_shift=67))), "-o", folder / "old-gig.ini")
    assert pitches("--setup", "Old Gig") == approx([72], abs=0.01)
    assert run("patches", "--setups").stdout.lower().count("gig") == 1


def test_what_is_left_out_is_named():
    parts = [part(at=at) for at in range(2, 18)]
    text = session(part(block("CONTROLLER", pitchwheel_split=True), voice_limit=4), *parts,
                   block("automation", block("slot", at=0)), inserts((effect(20), -2)))
    said = run("check", saved(text))
    assert "session 'a'" in said.stdout
    for words in ("part 1: the pitch bend range", "part 1: its limit on voices", "part 17 becomes part 2",
                  "a setup has 16 parts", "automation", "effect type 20"):
        assert words in said.stderr


@pytest.mark.parametrize("flag, text, words", [
    ("--patch", session(part()), "a whole session; load it as a setup"),
    ("--setup", document(sine()), "one instrument; load it as a patch"),
    ("--setup", document(scale()), "a scale; load it as a tuning"),
    ("--scl", document(sine()), "one instrument"),
    ("--kbm", document(scale()), "a scale if .xsz"),
    ("--scl", document(scale([1.5, (0, 1)])), "file:18: degree 2 of the scale has no usable pitch"),
    ("--setup", session(part())[:-40], "cut short"),
    ("--setup", session(" " * (17 << 20)), "more than the limit of 16 MiB"),
], ids=lambda value: value[:24])
def test_refusals(flag, text, words, one_note):
    assert words in run("render", flag, "./" + saved(text, "file"), one_note, "-o", "a.wav", status=1).stderr


def test_a_session_is_never_written_over():
    assert "never as or over" in run("import", BAND, "-o", "new.xmz", status=1).stderr
