"""padloom capture, on notes whose every property is known."""

import re
import wave
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from support import midi
from support.audition import BANK_LUFS, PHRASE, RATE_HZ, loudness_lufs, play
from support.measure import band_db, cents, key_hz, pitch_hz, rms_db
from support.program import run, set_flags
from support.wav import write_wav

HELD_S = 3
TIME = np.arange(2 * RATE_HZ) / RATE_HZ


def own_note(key, settings, held_s=HELD_S):
    Path("plain.ini").write_text("[patch]\nname = Plain\n")
    return play(midi.note(0, held_s, key), "--patch", "plain.ini", *set_flags(settings))


def sines(partials, time=TIME):
    """Takes each partial's frequency, amplitude, and fall in dB a second."""
    return 0.2 * sum(gain * 10 ** (-fall * time / 20) * np.sin(2 * np.pi * hz * time + hz)
                     for hz, gain, fall in partials)


def saw(hz, time=TIME, harmonics=12):
    return sines([(n * hz, 1 / n, 0) for n in range(1, harmonics + 1)], time)


def hiss(frames, rms):
    return np.random.default_rng(1).normal(0, rms, frames)


class Captured:
    def __init__(self, samples, *flags, rate_hz=RATE_HZ):
        result = run("capture", write_wav("note.wav", samples, rate_hz), "-o", "note.ini", *flags)
        self.said, self.notices = result.stdout, result.stderr
        assert "warning" not in run("check", "note.ini").stderr

    def number(self, pattern):
        return float(re.search(pattern.replace("#", r"([-+.\d]+)"), self.said)[1])

    @property
    def key(self):
        return self.number(r"\(key #\)")

    def play(self, key, held_s=HELD_S, *flags, tail_s=0.4):
        return play(midi.note(0, held_s, key), "--patch", "note.ini", *flags, tail_s=tail_s)


def between(samples, start_s, end_s):
    return samples[round(start_s * RATE_HZ):round(end_s * RATE_HZ)]


def harmonics_db(samples, hz, count):
    """With no window, so that every beat of the loop counts alike."""
    held = between(samples, 0.1, HELD_S)
    power = (np.abs(np.fft.rfft(held, axis=0)) ** 2).sum(axis=1)
    edges_hz = hz * (np.arange(count + 1) + 0.5)
    sums = np.histogram(np.fft.rfftfreq(len(held), 1 / RATE_HZ), edges_hz, weights=power)
    return 10 * np.log10(sums[0] / sums[0].sum())


@pytest.mark.parametrize("key, bandwidth, harmonics", [
    (36, 40, "1 0.5 0.33 0.25 0.2 0.17"), (57, 6, "1 0.1 0.6 0.05 0.3 0.2"),
    (81, 100, "0.3 1 0.5 0.7 0.1 0.1")])
def test_pitch_partials_and_bandwidth_come_back(key, bandwidth, harmonics):
    note = own_note(key, {"pad/harmonics": harmonics, "pad/bandwidth": bandwidth, "pitch/fine": -31})
    captured = Captured(note)
    assert captured.key == key and captured.number("# cents from") == pytest.approx(-31, abs=2)
    assert captured.number("bandwidth of #") == pytest.approx(bandwidth, rel=0.25)
    played = captured.play(key)
    wanted_db = harmonics_db(note, key_hz(key - 0.31), 6)
    assert harmonics_db(played, key_hz(key), 6) == pytest.approx(wanted_db, abs=1)
    again = Captured(played)
    assert again.key == key and again.number("# cents from") == pytest.approx(0, abs=2)
    assert again.number("bandwidth of #") == pytest.approx(bandwidth, rel=0.25)


@pytest.mark.parametrize("noise_db, settings", [
    (-30, {"pad/wave": "saw"}),
    (-200, {"pad/wave": "square", "fx/1/preset": "hall", "fx/1/mix": 0.6}),
    (-200, {"pad/harmonics": "0 1 0.7 0.5"}),
    (-30, {"pad/harmonics": "0 0 1 0.7 0.5 0.4 0.3"}),
    (-200, {"pad/harmonics": "0.1 1 0.1 0.7 0.03 0.05 0.03"})])
def test_the_key_is_found_under_noise_in_reverb_and_with_no_fundamental(noise_db, settings):
    note = np.pad(own_note(50, settings, 1), ((RATE_HZ // 2, 0), (0, 0)))
    captured = Captured(note + hiss(note.shape, 10 ** ((rms_db(between(note, 0.5, 1.5)) + noise_db) / 20)))
    assert captured.key == 50 and captured.notices == ""
    assert captured.number("from # s") == pytest.approx(0.5, abs=0.01)
    if noise_db == -30:  # It was there before the note, so it is no part of it.
        assert "noise" not in captured.said or captured.number("noise: #") < -38


def test_vibrato_is_told_from_width_and_played_again():
    vibrato = {"pitch_lfo/depth": 45, "pitch_lfo/rate": 6.2, "pitch_lfo/delay": 0.6}
    captured = Captured(own_note(64, {"pad/wave": "saw", "pad/bandwidth": 10, **vibrato}))
    assert captured.number("bandwidth of #") == pytest.approx(10, rel=0.25)
    assert captured.number("# cents from") == pytest.approx(0, abs=2)
    played = captured.play(64)
    assert "vibrato" not in Captured(between(played, 0, 0.45)).said
    again = Captured(between(played, 1, 3))
    assert again.number("vibrato: #") == pytest.approx(45, rel=0.15)
    assert again.number("at # Hz") == pytest.approx(6.2, abs=0.1)


def test_a_bar_keeps_each_partials_place_and_decay_and_rings_on():
    partials = [(key_hz(67) * ratio, gain, fall)
                for ratio, gain, fall in [(1, 1, 8), (2.76, 0.7, 20), (5.4, 0.5, 40)]]
    note = sines(partials)
    captured = Captured(note)
    assert captured.key == 67 and "pitch is uncertain" in captured.notices and "rings on" in captured.said
    played = captured.play(67, 2)
    gain_db = rms_db(between(played, 0, 2)) - rms_db(note)
    for hz, _, _ in partials:
        for start_s in (0.05, 0.6):
            found, wanted = (band_db(between(sound, start_s, start_s + 0.3), RATE_HZ, hz - 20, hz + 20)
                             for sound in (played, note))
            assert found - gain_db == pytest.approx(wanted, abs=1.5)
    assert rms_db(between(captured.play(67, 0.1, tail_s=1), 0.5, 0.6)) > rms_db(between(played, 0.5, 0.6)) - 6


def test_a_bell_is_heard_an_octave_under_its_nominal_and_a_stiff_string_stays_stretched():
    bell = sines([(key_hz(55) * ratio, 0.5, 10) for ratio in (0.61, 1.21, 2, 2.95, 4.07, 5.33)])
    assert Captured(bell).key == 55
    stretched = [110 * n * np.sqrt((1 + 0.0005 * n * n) / 1.0005) for n in range(1, 21)]
    captured = Captured(sines([(hz, 110 / hz, 0) for hz in stretched]))
    assert captured.key == 45 and "stretched" in captured.said
    played = captured.play(45, 2)
    top_db, first_db = (band_db(played, RATE_HZ, hz - 8, hz + 8) for hz in (stretched[-1], 110))
    assert top_db - first_db == pytest.approx(20 * np.log10(110 / stretched[-1]), abs=1)


def test_a_held_note_sustains_with_its_attack_its_breath_and_its_release():
    envelope = np.minimum(TIME / 0.3, 1) * 10 ** (-np.maximum(TIME - 1.4, 0) * 80 / 20)
    note = envelope * (saw(key_hz(60), harmonics=4) + hiss(len(TIME), 0.02))
    captured = Captured(note)
    assert captured.number("released at #") == pytest.approx(1.4, abs=0.03)
    played = captured.play(60, 6)
    held_db, recorded_db = rms_db(between(played, 5, 6)), rms_db(between(note, 0.4, 1.4))
    assert rms_db(between(played, 0.1, 0.2)) - held_db == pytest.approx(-5.9, abs=1.5)
    assert rms_db(between(played, 6.18, 6.22)) - held_db == pytest.approx(-16, abs=3)
    assert (band_db(between(played, 3, 6), RATE_HZ, 3000, 12000) - held_db
            == pytest.approx(band_db(between(note, 0.4, 1.4), RATE_HZ, 3000, 12000) - recorded_db, abs=1.5))

    def turned(macro, value):
        return captured.play(60, 1, "--set", f"macro/{macro}/value={value}")
    assert band_db(turned(1, 1), RATE_HZ, 5000, 9000) > band_db(turned(1, 0.5), RATE_HZ, 5000, 9000) + 12
    assert rms_db(between(turned(3, 0.5), 0.1, 0.2)) - held_db == pytest.approx(-17.9, abs=2)
    assert rms_db(between(turned(4, 0.7), 1.18, 1.22)) - held_db == pytest.approx(-4, abs=2)
    assert band_db(turned(7, 0), RATE_HZ, 3000, 12000) < held_db - 45


@pytest.mark.parametrize("gain, fall", [(0.002, 0), (1, 12)])
def test_the_patch_is_as_loud_as_the_factorys_however_loud_the_recording(gain, fall):
    Captured(gain * sines([(n * 196, 1 / n, fall * n ** 0.5) for n in range(1, 13)]))
    assert loudness_lufs(play(PHRASE, "--patch", "note.ini", tail_s=1)) == pytest.approx(BANK_LUFS, abs=2)


@pytest.mark.parametrize("flags, formant_hz", [([], 3000), (["--keep-formants"], 1500)])
def test_formants_follow_the_keys_unless_they_are_kept(flags, formant_hz):
    captured = Captured(sines([(n * 110, 0.05 + np.exp(-((n * 110 - 1500) / 200) ** 2) / 2, 0)
                               for n in range(1, 40)]), *flags)
    assert pitch_hz(captured.play(45, 1), RATE_HZ) == pytest.approx(1500, abs=60)
    assert pitch_hz(captured.play(57, 1), RATE_HZ) == pytest.approx(formant_hz, abs=120)


@pytest.mark.parametrize("key, hz", [(69, 220), (45, 220), (62, 223)])
def test_a_given_key_plays_the_note_and_keeps_it_in_tune_where_it_can(key, hz):
    captured = Captured(saw(223), "--key", key)
    assert captured.key == key
    assert cents(pitch_hz(captured.play(key, 1), RATE_HZ), hz) == pytest.approx(0, abs=2)


def test_chords_and_noise_become_textures_with_a_notice():
    chord = Captured(sum(saw(key_hz(key)) for key in (53, 57, 60)) / 2)
    assert chord.key == 53 and "a chord" in chord.notices
    played = chord.play(53, 1)
    levels = [band_db(played, RATE_HZ, key_hz(key) - 8, key_hz(key) + 8) for key in (53, 57, 60)]
    assert np.ptp(levels) < 1 and min(levels) > -40
    wind = np.convolve(hiss(len(TIME), 0.3), np.hanning(12) / 6, "same")
    noise = Captured(wind)
    assert "noise with no clear pitch" in noise.notices and "key 60" in noise.notices
    played = noise.play(60)
    found, wanted = ([band_db(sound, RATE_HZ, hz, 2 * hz) - rms_db(sound) for hz in (300, 1200, 4000)]
                     for sound in (between(played, 0.1, 3), wind))
    assert found == pytest.approx(wanted, abs=1.5)


def test_the_loudest_of_several_notes_is_taken():
    gap = np.zeros(RATE_HZ // 4)
    time = TIME[:RATE_HZ // 2]
    captured = Captured(np.concatenate([saw(220, time) / 3, gap, saw(330, time), gap, saw(262, time) / 2]))
    assert captured.key == 64 and "more than one note" in captured.notices
    assert [captured.number("from # s"), captured.number("at # s")] == pytest.approx([0.75, 1.25], abs=0.02)


@pytest.mark.parametrize("rate_hz, gains", [(8000, [1]), (44100, [1, -1]), (192000, [0, 0, 0, 0.5, 0, 1])])
def test_any_rate_and_any_channels_will_do_even_on_an_offset(rate_hz, gains):
    note = np.outer(saw(key_hz(59), np.arange(rate_hz // 2) / rate_hz), gains) + 0.1
    captured = Captured(note, rate_hz=rate_hz)
    assert captured.key == 59 and captured.number("# cents from") == pytest.approx(0, abs=0.5)
    assert captured.number("partials: #") == 12


def test_flac_is_read_the_name_stays_text_and_the_plot_shows_both(one_note):
    name = '<Tom & "Ann"> ; [x] = ü'
    run("render", one_note, "-o", f"{name}.flac", "--patch", "glass-bell", "--tail", 0.5)
    packed = bytearray(Path(f"{name}.flac").read_bytes())
    packed[22:26] = bytes(4)  # Its length, as if it had been written to a pipe.
    Path(f"{name}.flac").write_bytes(packed)
    run("capture", f"{name}.flac", "-o", "note.ini", "--plot", "note.svg", env={"LC_ALL": "C"})
    assert name in run("check", "note.ini").stdout
    texts = [node.text for node in ElementTree.parse("note.svg").iter() if node.tag.endswith("text")]
    assert name in texts and texts.count("recording") == texts.count("patch") == 4


def too_long():
    with wave.open("note.wav", "wb") as file:
        file.setparams((1, 1, 8000, 0, "NONE", ""))
        file.writeframes(bytes(61 * 8000))


@pytest.mark.parametrize("make, cause", [
    (lambda: write_wav("note.wav", hiss(RATE_HZ, 1e-5), RATE_HZ), "is silent"),
    (lambda: write_wav("note.wav", np.full(RATE_HZ, 0.5), RATE_HZ), "is silent"),
    (lambda: write_wav("note.wav", saw(440)[:500], RATE_HZ), "only a click"),
    (lambda: write_wav("note.wav", np.zeros(0), RATE_HZ), "holds no sound"),
    (lambda: write_wav("note.wav", np.append(saw(440), np.nan), RATE_HZ), "not a number"),
    (lambda: write_wav("note.wav", saw(440), 100), "sample rate of 100 Hz"),
    (too_long, "limit of 60 s"),
    (lambda: Path("note.wav").write_text("[patch]\nname = no sound\n"), "cannot be read as WAV"),
    (lambda: Path("note.wav").mkdir(), "not a regular file"),
    (lambda: None, "cannot open")])
def test_what_cannot_be_captured_is_refused_and_nothing_is_lost(make, cause):
    make()
    Path("note.ini").write_text("mine")
    error = run("capture", "note.wav", "-o", "note.ini", status=1).stderr
    assert error.startswith("note.wav: ") and cause in error and Path("note.ini").read_text() == "mine"


def test_the_recording_is_never_overwritten():
    before = write_wav("note", saw(220), RATE_HZ).read_bytes()
    assert "is the recording itself" in run("capture", "note", "-o", "./note", status=1).stderr
    assert "cannot end in '.wav'" in run("capture", "note", "-o", "other.wav", status=2).stderr
    assert Path("note").read_bytes() == before
