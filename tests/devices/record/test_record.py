"""Compares what --record wrote with what a JACK server heard."""

import os
import resource
import signal
import struct
import subprocess

import numpy as np
import pytest

from devices.studio import wait_until
from devices.sine import A4_ON, assert_holds, assert_no_click, hold_a_note
from support.program import run
from support.wav import read_wav


def read_flac(path):
    raw = subprocess.check_output(["flac", "--decode", "--silent", "--stdout", "--force-raw-format",
                                   "--endian=big", "--sign=signed", path])
    padded = np.pad(np.frombuffer(raw, np.uint8).reshape(-1, 3), [(0, 0), (0, 1)])
    return padded.view(">i4").reshape(-1, 2) / 2 ** 31


def sounding(samples):
    """From the first frame of the note to its last."""
    frames = np.flatnonzero((np.abs(samples) > 1e-3).any(axis=1))
    return samples[frames[0]:frames[-1] + 1]


def heard(tape):
    tape.listen(0.02)
    return sounding(tape.read(0, tape.position() / tape.rate_hz))


def assert_begins_the_tape(path, tape):
    kept = sounding(read_wav(path).samples)
    assert len(kept) > 0.2 * tape.rate_hz
    assert np.array_equal(kept, heard(tape)[:len(kept)])


def test_a_wav_is_the_output_sample_for_sample_through_the_fade(studio):
    path = studio.folder / "take.wav"
    path.write_bytes(b"an older file" * 10 ** 6)
    player, _, tape = hold_a_note(studio, "--record", path, rate_hz=44100)
    studio.tool("jack_bufsize", 100)
    assert_holds(tape)
    player.stop()
    sound = read_wav(path)
    assert sound.rate_hz == 44100
    assert np.array_equal(sounding(sound.samples), heard(tape))
    assert not sound.samples[-100:].any()
    assert player.messages()[-1] == f"Recorded {sound.length_s:.1f} s in {path}."


def test_a_flac_is_the_output_to_24_bits(studio):
    card = studio.add_card()
    studio.start_server()
    keyboard = studio.add_keyboard()
    player = studio.play("--audio", "alsa:card", "--midi", "jack", "--record", studio.folder / "take.flac")
    keyboard.send(*A4_ON)
    card.wait_for_sound()
    player.stop()
    recorded = read_flac(studio.folder / "take.flac")
    played = card.read(0, min(card.position(), len(recorded)) / card.rate_hz)
    assert np.max(np.abs(played)) > 0.1
    assert np.max(np.abs(recorded[:len(played)] - played)) <= 2 ** -23


def test_a_full_disk_is_reported_keeps_the_start_and_leaves_the_sound_alone(studio):
    path = studio.folder / "take.wav"
    player, _, tape = hold_a_note(studio, "--record", path)
    limit_bytes = path.stat().st_size + 200_001
    resource.prlimit(player.process.pid, resource.RLIMIT_FSIZE, (limit_bytes, limit_bytes))
    start = tape.position()
    wait_until(lambda: "the recording ends" in player.messages()[-1], "the disk to fill")
    assert player.messages()[-1].endswith("File too large")
    assert_holds(tape)
    assert_no_click(tape.read(start, (tape.position() - start) / tape.rate_hz))
    player.stop()
    assert_begins_the_tape(path, tape)


def test_a_killed_padloom_leaves_a_file_that_plays(studio):
    path = studio.folder / "take.wav"
    card = studio.add_card()
    player = studio.play("--audio", "alsa:card", "--midi", "none", "--record", path)
    wait_until(lambda: path.stat().st_size > 8 * card.rate_hz * 0.3, "the recording")
    player.process.kill()
    player.wait(-signal.SIGKILL)
    header = path.read_bytes()[:200]
    data_bytes, = struct.unpack_from("<I", header, header.index(b"data") + 4)
    assert header.startswith(b"RIFF") and 0 < data_bytes <= path.stat().st_size


@pytest.mark.parametrize("name, cause", [
    ("take.mp3", "a recording's name ends in .wav or .flac"),
    ("absent/take.wav", "No such file or directory"),
    ("pipe.wav", "it is not an ordinary file")])
def test_a_file_that_cannot_be_recorded_to_is_refused(studio, name, cause):
    os.mkfifo(studio.folder / "pipe.wav")
    result = run("--patch", studio.patch, "--audio", "null", "--midi", "none", "--record", name,
                 env=studio.env, cwd=studio.folder, status=1)
    assert result.stderr == f"padloom: cannot record to {name}: {cause}\n"
