"""`padloom render`: length, formats, repeatability, progress and failure."""

import contextlib
import os
import pty
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import midi
from support.measure import cents, peak_db, pitch_hz, rms_db
from support.program import PADLOOM, TIMEOUT_S, render, run, set_flags


@pytest.fixture
def sine(tmp_path_factory):
    """The flags for a narrow sine, with short tables."""
    patch = tmp_path_factory.mktemp("patch") / "sine.ini"
    patch.write_text("[pad]\nbandwidth = 0.1\ntable_size = 32768\n")
    return ["--patch", patch]


def test_the_default_is_the_default_pad_in_stereo_at_48_khz(one_note):
    sound = render(one_note, "plain.wav")
    assert (sound.rate_hz, sound.samples.shape[1]) == (48000, 2)
    assert rms_db(sound.between(0.3, 0.5)) > -60
    assert not np.array_equal(sound.samples[:, 0], sound.samples[:, 1])
    assert np.array_equal(sound.samples, render(one_note, "named.wav", "--patch", "default").samples)


@pytest.mark.parametrize("rate_hz", [22050, 44100, 192000])
def test_any_rate_keeps_pitch_and_length(rate_hz, sine, one_note):
    sound = render(one_note, "out.wav", *sine, "--rate", rate_hz, "--tail", 1)
    assert (sound.rate_hz, sound.length_s) == (rate_hz, 1.5)
    assert abs(cents(pitch_hz(sound.between(0.1, 0.5), rate_hz), 440)) < 0.5


@pytest.mark.parametrize("tail_s", [0, 0.001, 2.5])
def test_with_a_tail_the_length_is_the_files_plus_that(tail_s, sine):
    song = midi.write_midi("song.mid", midi.note(0, 0.2, 60), length_s=0.7)
    sound = render(song, "out.wav", *sine, "--set", "amp_env/release=10", "--tail", tail_s)
    assert len(sound.samples) == round((0.7 + tail_s) * 48000)


@pytest.mark.parametrize("release_s", [0.2, 3])
def test_without_a_tail_it_runs_until_the_sound_has_died(release_s, sine, one_note):
    flags = [*sine, "--set", f"amp_env/release={release_s}"]
    sound = render(one_note, "out.wav", *flags)
    longer = render(one_note, "longer.wav", *flags, "--tail", release_s + 2)
    assert sound.length_s < 0.5 + release_s + 1
    assert np.array_equal(sound.samples, longer.samples[:len(sound.samples)])
    assert peak_db(longer.samples[len(sound.samples):]) < -80


def test_a_rest_does_not_end_the_file(sine):
    song = midi.write_midi("song.mid", midi.note(0, 0.1, 60) + midi.note(5, 0.3, 60))
    sound = render(song, "out.wav", *sine)
    assert peak_db(sound.between(1, 5)) < -120
    assert rms_db(sound.between(5.1, 5.3)) > -40


@pytest.mark.parametrize("events", [
    pytest.param(midi.note(0, 0.2, 60)[:1], id="key"),
    pytest.param(midi.control(0, 64, 127) + midi.note(0, 0.2, 60), id="pedal"),
])
def test_a_file_that_ends_with_something_held_still_dies_away(events, sine):
    sound = render(midi.write_midi("song.mid", events, length_s=0.5), "out.wav", *sine)
    assert rms_db(sound.between(0.4, 0.5)) > -40
    assert sound.length_s < 2
    assert peak_db(sound.samples[-16:]) < -70


def test_set_comes_after_the_patch_wherever_it_stands(sine, one_note):
    loud = render(one_note, "loud.wav", *sine, "--tail", 0)
    quiet = render(one_note, "quiet.wav", *set_flags({"amp/volume": -12}), *sine, "--tail", 0)
    assert rms_db(quiet.samples) - rms_db(loud.samples) == pytest.approx(-12, abs=0.05)


def test_flac_holds_the_same_sound_in_24_bits(sine, phrase):
    expected = render(phrase, "out.wav", *sine).samples
    run("render", *sine, phrase, "-o", "out.flac")
    assert Path("out.flac").read_bytes().startswith(b"fLaC")
    raw = subprocess.check_output(["flac", "--decode", "--silent", "--stdout", "--force-raw-format",
                                   "--endian=big", "--sign=signed", "out.flac"])
    padded = np.pad(np.frombuffer(raw, np.uint8).reshape(-1, 3), [(0, 0), (0, 1)])
    decoded = padded.view(">i4").reshape(-1, 2) / 2 ** 31
    assert decoded.shape == expected.shape
    assert peak_db(decoded - expected) < -120


def test_one_seed_gives_the_same_bytes_at_any_block_size(phrase):
    for block in (1, 100, 128, 8192):
        run("render", "--seed", 7, "--block", block, phrase, "-o", f"{block}.wav")
    differing = [block for block in (1, 100, 8192)
                 if Path(f"{block}.wav").read_bytes() != Path("128.wav").read_bytes()]
    assert differing == []


def test_another_seed_gives_another_take(phrase):
    first, second = (render(phrase, "out.wav", "--seed", seed, "--tail", 0).samples for seed in (7, 8))
    assert rms_db(first - second) > rms_db(first) - 6
    assert abs(rms_db(first) - rms_db(second)) < 6


def test_a_pipe_gets_no_progress_bar(sine, one_note):
    result = run("render", *sine, one_note, "-o", "out.wav")
    assert result.stdout + result.stderr == ""


def test_a_terminal_gets_a_progress_bar(sine):
    song = midi.write_midi("song.mid", midi.note(0, 60, 60))
    screen, terminal = pty.openpty()
    shown = b""
    with subprocess.Popen([PADLOOM, "render", *sine, song, "-o", "out.wav"], stderr=terminal) as process:
        os.close(terminal)
        with contextlib.suppress(OSError):  # Linux reports the end of a terminal as an error.
            while data := os.read(screen, 4096):
                shown += data
    os.close(screen)
    assert process.returncode == 0
    assert b"\r" in shown.replace(b"\r\n", b"") and b"%" in shown


@pytest.mark.parametrize("arguments, culprit", [
    ("absent.mid", "absent.mid"),
    ("text.mid", "text.mid"),
    ("good.mid --patch absent.ini", "absent.ini"),
    ("good.mid --patch bad.ini", "bad.ini:2"),
    ("good.mid --setup absent.ini", "absent.ini"),
    ("good.mid --set filter/cutof=800", "filter/cutoff"),
    ("good.mid --set filter/q=-1", "filter/q"),
])
def test_bad_input_leaves_an_existing_output_whole(arguments, culprit, tmp_path):
    midi.write_midi("good.mid", midi.note(0, 0.1, 60))
    Path("text.mid").write_text("This is not a MIDI file.\n")
    Path("bad.ini").write_text("[filter]\ncutoff = high\n")
    Path("out.wav").write_text("last week's take")
    before = set(tmp_path.iterdir())
    assert culprit in run("render", *arguments.split(), "-o", "out.wav", status=1).stderr
    assert Path("out.wav").read_text() == "last week's take"
    assert set(tmp_path.iterdir()) == before


def test_a_full_disk_leaves_an_existing_output_whole(sine, one_note, tmp_path):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (65536, 65536))

    Path("out.wav").write_text("last week's take")
    result = subprocess.run([PADLOOM, "render", *sine, one_note, "-o", "out.wav"], preexec_fn=limit_file_size,
                            capture_output=True, text=True, timeout=TIMEOUT_S)
    assert result.returncode == 1 and "out.wav" in result.stderr
    assert Path("out.wav").read_bytes() == b"last week's take"
    assert [path.name for path in tmp_path.iterdir()] == ["out.wav"]


def test_an_output_folder_that_is_not_there_is_named(sine, one_note):
    assert "absent/out.wav" in run("render", *sine, one_note, "-o", "absent/out.wav", status=1).stderr


def test_the_output_may_not_replace_the_input():
    song = midi.write_midi("song.mid", midi.note(0, 0.1, 60))
    run("render", song, "-o", "./song.mid", status=2)
    assert song.read_bytes().startswith(b"MThd")


@pytest.mark.parametrize("is_left_down", [False, True])
def test_the_open_tail_lifts_a_reversed_pedal(is_left_down, sine):
    def play(name, down, polarity):
        held = [event for event in midi.note(0.1, 0.2, 60) if event[1][0] == 0x90]
        pedal = midi.control(0, 64, down if is_left_down else 127 - down)
        song = midi.write_midi(f"{name}.mid", pedal + held, length_s=0.5)
        return render(song, f"{name}.wav", *sine, "--set", f"master/reverse_pedal={polarity}")

    usual, backwards = play("usual", 127, "off"), play("backwards", 0, "on")
    assert rms_db(backwards.between(0.3, 0.5)) > -60 and backwards.length_s < 5
    assert np.array_equal(backwards.samples, usual.samples)
