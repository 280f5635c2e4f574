"""Plays the strikes of likeness.py in Padloom and in ZynAddSubFX, and gives their stereo frames."""

import gzip
import os
import struct
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from likeness import GAP_S, HOLD_S, STRIKES, TAIL_S

TICKS_PER_BEAT, TICKS_PER_S = 480, 960
TIMEOUT_S = 600
warnings.simplefilter("ignore", wavfile.WavFileWarning)


def plain_xml(path: Path) -> bytes:
    data = path.read_bytes()
    return (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).strip()


def strikes_midi(key: int, velocity: int) -> bytes:
    def wait(seconds: int) -> list[int]:
        return [0x80 | seconds * TICKS_PER_S >> 7, seconds * TICKS_PER_S & 127]

    strike = [0, 0x90, key, velocity, *wait(HOLD_S), 0x80, key, 0, *wait(TAIL_S), 0xB0, 120, 0,
              *wait(GAP_S), 0xB0, 123, 0]
    track = bytes(strike * STRIKES + [0, 0xFF, 0x2F, 0])
    return struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, TICKS_PER_BEAT, b"MTrk", len(track)) + track


def run_in(home: str, *command: object) -> None:
    subprocess.run([str(word) for word in command], check=True, timeout=TIMEOUT_S, stdin=subprocess.DEVNULL,
                   capture_output=True, text=True, errors="replace", env={**os.environ, "HOME": home})


def play_padloom(program: Path, path: Path, key: int, velocity: int) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        midi, wav = Path(folder, "in.mid"), Path(folder, "out.wav")
        midi.write_bytes(strikes_midi(key, velocity))
        is_session = b"<MASTER>" in plain_xml(path)
        sound = ("--setup", path) if is_session else ("--patch", path, "--set", "master/volume=0")
        run_in(folder, program, "render", *sound, "--set", "master/limiter=off", "--tail", 0, midi, "-o", wav)
        return wavfile.read(wav)[1].astype(np.float32)


def play_peer(host: Path, path: Path, key: int, velocity: int) -> np.ndarray:
    """The peer gets no network, as it listens on every interface."""
    with tempfile.TemporaryDirectory() as folder:
        xml, raw = Path(folder, "in.xml"), Path(folder, "out.raw")
        xml.write_bytes(plain_xml(path))
        run_in(folder, "unshare", "-rn", host, xml, raw, key, velocity, STRIKES, HOLD_S, TAIL_S, GAP_S)
        return np.fromfile(raw, np.float32).reshape(-1, 2)
