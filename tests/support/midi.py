"""Writes MIDI files from lists of timed events. An event is (seconds, message bytes)."""

import struct
from pathlib import Path

# At the default 120 BPM a tick is one frame at 48 kHz.
TICKS_PER_BEAT = 24000
TICKS_PER_S = 2 * TICKS_PER_BEAT


def note(start_s, length_s, key, velocity=100, channel=1):
    return [(start_s, bytes([0x90 + channel - 1, key, velocity])),
            (start_s + length_s, bytes([0x80 + channel - 1, key, 0]))]


def control(time_s, controller, value, channel=1):
    return [(time_s, bytes([0xB0 + channel - 1, controller, value]))]


def bend(time_s, amount, channel=1):
    """`amount` runs from -8192 to 8191."""
    high, low = divmod(amount + 8192, 128)
    return [(time_s, bytes([0xE0 + channel - 1, low, high]))]


def _variable_length(number):
    data = [number & 0x7F]
    while number := number >> 7:
        data.append(number & 0x7F | 0x80)
    return bytes(reversed(data))


def write_midi(path, events, length_s=None):
    """Writes a format 0 file that ends at `length_s`, or else with its last event. Returns the path."""
    events = sorted(events, key=lambda event: event[0])
    end_of_track = (events[-1][0] if length_s is None else length_s, b"\xFF\x2F\x00")
    track, previous_tick = bytearray(), 0
    for time_s, message in [*events, end_of_track]:
        tick = round(time_s * TICKS_PER_S)
        assert tick >= previous_tick, "the file ends before its last event"
        track += _variable_length(tick - previous_tick) + message
        previous_tick = tick
    header = struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, TICKS_PER_BEAT, b"MTrk", len(track))
    Path(path).write_bytes(header + track)
    return Path(path)
