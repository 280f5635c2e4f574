"""`check` and `render` take and refuse the same files, and a refusal comes before any work."""

import os
import resource
import struct
import subprocess
from pathlib import Path

import pytest

from support import midi
from support.measure import cents, pitch_hz
from support.program import PADLOOM, SANITIZED, TIMEOUT_S, render, run

WAV_FRAMES = (2 ** 32 - 4097) // 8


def long_song(seconds, name="long.mid"):
    """A note in the last second. A tick is half a second."""
    ticks = 2 * seconds - 2
    time = bytes([ticks >> 14 | 0x80, ticks >> 7 & 0x7F | 0x80, ticks & 0x7F])
    track = time + b"\x90\x45\x64\x02\xFF\x2F\x00"
    Path(name).write_bytes(struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 1, b"MTrk", len(track)) + track)
    return name


def render_into_64_kib(*arguments):
    """What a render says when it may write next to nothing."""
    result = subprocess.run([PADLOOM, "render", *map(str, arguments)], capture_output=True, text=True,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (65536, 65536)),
                            timeout=TIMEOUT_S)
    assert result.returncode == 1
    return result.stderr


@pytest.mark.parametrize("seconds, flags, output", [
    (11185, [], "out.wav"), (11185, [], "OUT.WAV"), (11185, [], "/dev/stdout"),
    (2797, ["--rate", 192000], "out.wav"), (11000, ["--tail", 185], "out.wav")])
def test_a_wav_that_would_pass_4_gib_is_refused_before_it_is_written(seconds, flags, output):
    message, = render_into_64_kib(long_song(seconds), *flags, "-o", output).splitlines()
    assert message.startswith(f"{output}: would last ") and "4 GiB" in message and ".flac" in message
    assert os.listdir() == ["long.mid"]


@pytest.mark.parametrize("seconds, output", [(11184, "out.wav"), (11185, "out.flac")])
def test_what_fits_is_begun(seconds, output):
    assert "File too large" in render_into_64_kib(long_song(seconds), "-o", output)


@pytest.mark.skipif(SANITIZED, reason="half a billion frames")
def test_a_tail_that_would_pass_4_gib_is_faded_and_the_song_is_kept():
    song = long_song(WAV_FRAMES // 192000)
    flags = ["--rate", 192000, "--block", 8192, "--set", "amp_env/release=20"]
    Path("bare.ini").write_text("source = wave\n")
    message, = run("render", song, "--patch", "bare.ini", *flags, "-o", os.devnull).stderr.splitlines()
    assert "warning: the tail is cut short" in message


def test_check_warns_of_a_song_too_long_for_a_wav():
    assert run("check", long_song(11184)).stderr == ""
    assert "long.mid: warning: at 48000 Hz it exceeds the 4 GiB" in run("check", long_song(11185)).stderr


def test_both_refuse_a_song_of_over_24_hours():
    run("check", long_song(24 * 3600))
    song = long_song(24 * 3600 + 1)
    assert run("check", song, status=1).stderr == "long.mid: lasts 24.1 hours; the limit is 24\n"
    assert run("render", song, "-o", "out.flac", status=1).stderr == run("check", song, status=1).stderr


@pytest.mark.parametrize("name", ["song", "song.mid.bak", "SONG.MFF"])
def test_check_knows_a_midi_file_by_any_name(name):
    assert run("check", long_song(3, name)).stdout == f"{name}: ok, MIDI file of 3.0 s\n"


@pytest.mark.parametrize("damage", [lambda song: song[:-1], lambda song: song + b"MTrk\0\0\0\3\0\0\x78"],
                         ids=["last byte", "private track"])
def test_a_harmless_fault_gets_one_warning_from_both_and_the_same_sound(damage, one_note):
    Path("song.mid").write_bytes(damage(one_note.read_bytes()))
    warning, = run("check", "song.mid").stderr.splitlines()
    assert warning.startswith("song.mid: warning: ")
    assert run("render", "song.mid", "--tail", 0, "-o", "damaged.wav").stderr == warning + "\n"
    run("render", one_note, "--tail", 0, "-o", "whole.wav")
    assert Path("damaged.wav").read_bytes() == Path("whole.wav").read_bytes()


def test_both_know_an_ableton_scale():
    Path("fifths.ASCL").write_text("Fifths\n2\n3/2\n2/1\n! @ABL REFERENCE_PITCH 3 0 250\n")
    Path("sine.ini").write_text("[pad]\nbandwidth = 0.1\ntable_size = 32768\n")
    assert run("check", "fifths.ASCL").stdout == "fifths.ASCL: ok, scale\n"
    song = midi.write_midi("song.mid", midi.note(0, 0.5, 61))
    sound = render(song, "out.wav", "--patch", "sine.ini", "--scl", "fifths.ASCL")
    assert abs(cents(pitch_hz(sound.between(0.1, 0.5), sound.rate_hz), 375)) < 0.5
