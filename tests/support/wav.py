"""Reads and writes 32-bit float WAV files, independently of the library that Padloom uses."""

import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

FORMAT_FLOAT = 3
FORMAT_EXTENSIBLE = 0xFFFE


@dataclass(eq=False)
class Sound:
    samples: np.ndarray  # A row for each frame, a column for each channel.
    rate_hz: int

    @property
    def length_s(self):
        return len(self.samples) / self.rate_hz

    def between(self, start_s, end_s):
        return self.samples[round(start_s * self.rate_hz):round(end_s * self.rate_hz)]


def _chunks(data):
    position = 12
    while position < len(data):
        name, size = struct.unpack_from("<4sI", data, position)
        position += 8
        assert position + size <= len(data), f"chunk {name} runs past the end of the file"
        yield name, data[position:position + size]
        position += size + size % 2


def read_wav(path):
    data = memoryview(Path(path).read_bytes())
    assert data[:4] == b"RIFF" and data[8:12] == b"WAVE", f"{path} is not a WAV file"
    chunks = dict(_chunks(data))
    encoding, channels, rate_hz, _, _, bits = struct.unpack_from("<HHIIHH", chunks[b"fmt "])
    if encoding == FORMAT_EXTENSIBLE:
        encoding, = struct.unpack_from("<H", chunks[b"fmt "], 24)
    assert (encoding, bits) == (FORMAT_FLOAT, 32), f"{path} is not 32-bit float"
    return Sound(np.frombuffer(chunks[b"data"], "<f4").reshape(-1, channels), rate_hz)


def write_wav(path, samples, rate_hz):
    """Takes a row for each frame, or for one channel a plain list. Returns the path."""
    channels = samples.shape[1] if samples.ndim > 1 else 1
    data = samples.astype("<f4").tobytes()
    form = struct.pack("<HHIIHH", FORMAT_FLOAT, channels, rate_hz, 4 * channels * rate_hz, 4 * channels, 32)
    Path(path).write_bytes(struct.pack("<4sI4s4sI", b"RIFF", 36 + len(data), b"WAVE", b"fmt ", 16) + form
                           + struct.pack("<4sI", b"data", len(data)) + data)
    return Path(path)
