"""Writes the demo piece, twelve slow bars in D major for one pad on channel 1, as a MIDI file.

The bass walks down from the tonic to a dominant that slips to B flat; the melody peaks over the minor
subdominant and settles through a plagal close. Times are in beats, four to a bar.
"""

import math
import struct
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

TITLE = b"Low Tide"
TICKS_PER_BEAT = 480
LENGTH_BEATS = 48
TEMPO_BPM = [(0, 76), (27, 70), (28, 76), (36, 72), (38, 66), (40, 62)]

# Beats, velocity, and the four voices from the bass up.
HARMONY = [
    (4, 52, "D3  A3  D4  F#4"),
    (4, 56, "C#3 A3  B3  E4"),
    (4, 60, "B2  F#3 A3  D4"),
    (4, 58, "G2  F#3 B3  D4"),
    (4, 64, "F#2 A3  D4  E4"),
    (4, 68, "E2  G3  D4  F#4"),
    (2, 70, "A2  G3  D4  E4"),
    (2, 74, "A2  G3  C#4 E4"),
    (4, 84, "Bb2 F3  D4  F4"),
    (4, 88, "G2  G3  D4  E4"),
    (2, 72, "A2  F#3 D4  A4"),
    (2, 64, "A2  G3  C#4 A4"),
    (4, 56, "D2  G3  B3  A4"),
    (2, 48, "D2  F#3 A3  E4"),
]

# Note or rest, beats and velocity; a line to a bar.
MELODY = [
    ("-", 2, 0), ("A4", 1, 72), ("D5", 1, 78),
    ("E5", 3, 86), ("A4", 1, 74),
    ("F#5", 3, 92), ("D5", 1, 80),
    ("B4", 2, 76), ("D5", 1, 82), ("E5", 1, 88),
    ("F#5", 1.5, 92), ("A5", 2.5, 100),
    ("G5", 2, 96), ("F#5", 1, 90), ("E5", 1, 86),
    ("D5", 2, 84), ("E5", 1, 92), ("G5", 1, 100),
    ("A5", 3, 110), ("F5", 1, 98),
    ("Bb5", 2, 116), ("A5", 1, 104), ("G5", 1, 96),
    ("F#5", 2, 88), ("E5", 2, 78),
    ("D5", 6, 70),
]

# Down and up. The pedal is used only where the melody stays inside the chord, which it would else blur.
PEDAL = [(0.5, 3.95), (28.3, 31.95), (44.3, 47.5)]

WHEEL, SUSTAIN, BRIGHTNESS, BANDWIDTH = 1, 64, 74, 75
# Beat and value, joined by smooth curves. 64 leaves the patch's brightness and bandwidth as they are.
SWELLS: dict[int, list[tuple[float, int]]] = {
    WHEEL: [(0, 0), (17, 0), (19.5, 36), (21, 0), (28.5, 0), (33.5, 64), (37, 8), (42, 28), (47, 0)],
    BRIGHTNESS: [(0, 44), (10, 64), (14, 56), (19, 72), (24, 64), (33, 96), (40, 60), (48, 40)],
    BANDWIDTH: [(0, 56), (16, 64), (26, 64), (32, 88), (38, 64), (42, 64), (48, 80)],
}
# The whole chord sags a little, and lifts into the B flat.
BEND = [(0, 0), (27, 0), (27.9, -1100), (28.6, 0)]

ROLL_BEATS = 0.06
LEGATO_BEATS = 0.05
CURVE_STEPS_PER_BEAT = 16

Event = tuple[float, bytes]


def key_number(name: str) -> int:
    natural = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}[name[0]]
    return 12 * (int(name[-1]) + 1) + natural + name.count("#") - name.count("b")


def note(start: float, end: float, name: str, velocity: int) -> Iterator[Event]:
    yield start, bytes([0x90, key_number(name), velocity])
    yield end + LEGATO_BEATS, bytes([0x80, key_number(name), 0])


def harmony() -> Iterator[Event]:
    """Rolls each chord from the bass, and ties a note that a voice keeps."""
    for voice in range(4):
        beat = 0
        for name, group in groupby(HARMONY, key=lambda chord: chord[2].split()[voice]):
            tied = list(group)
            end = beat + sum(beats for beats, _, _ in tied)
            yield from note(beat + voice * ROLL_BEATS, end, name, tied[0][1] + (8 if voice == 0 else -voice))
            beat = end


def melody() -> Iterator[Event]:
    beat = 0.0
    for name, beats, velocity in MELODY:
        if name != "-":
            yield from note(beat, beat + beats, name, velocity)
        beat += beats


def curve(points: Sequence[tuple[float, int]], message: Callable[[int], bytes]) -> Iterator[Event]:
    sent = None
    for (start, first), (end, last) in zip(points, points[1:]):
        steps = math.ceil((end - start) * CURVE_STEPS_PER_BEAT)
        for step in range(steps + 1):
            value = round(first + (last - first) * math.sin(math.pi / 2 * step / steps) ** 2)
            if value != sent:
                yield start + (end - start) * step / steps, message(value)
                sent = value


def control_change(controller: int, value: int) -> bytes:
    return bytes([0xB0, controller, value])


def pitch_bend(amount: int) -> bytes:
    high, low = divmod(amount + 8192, 128)
    return bytes([0xE0, low, high])


def expression() -> Iterator[Event]:
    for beat, bpm in TEMPO_BPM:
        yield beat, b"\xFF\x51\x03" + (60_000_000 // bpm).to_bytes(3, "big")
    for down, up in PEDAL:
        yield down, control_change(SUSTAIN, 127)
        yield up, control_change(SUSTAIN, 0)
    for controller, points in SWELLS.items():
        yield from curve(points, partial(control_change, controller))
    yield from curve(BEND, pitch_bend)


def variable_length(number: int) -> bytes:
    data = [number & 0x7F]
    while number := number >> 7:
        data.append(number & 0x7F | 0x80)
    return bytes(reversed(data))


def midi_file(events: list[Event]) -> bytes:
    track, previous_tick = bytearray(), 0
    for beat, message in sorted(events, key=lambda event: event[0]):
        tick = round(beat * TICKS_PER_BEAT)
        track += variable_length(tick - previous_tick) + message
        previous_tick = tick
    return struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, TICKS_PER_BEAT, b"MTrk", len(track)) + track


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("Usage: compose.py OUT.mid")
    title = (0, b"\xFF\x03" + variable_length(len(TITLE)) + TITLE)
    end_of_track = (LENGTH_BEATS, b"\xFF\x2F\x00")
    Path(sys.argv[1]).write_bytes(midi_file([title, *expression(), *harmony(), *melody(), end_of_track]))


if __name__ == "__main__":
    main()
