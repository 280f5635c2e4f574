"""Writes the demo piece, twelve slow bars in D major, as a MIDI file.

Each of its six lines has its own channel and controllers. One patch can play them all, and ensemble.ini
gives each its own. There are no program changes, so the choice of sound stays with the player.

The bass walks down from the tonic to a dominant that slips to B flat; the melody peaks over the minor
subdominant and settles through a plagal close. Times are in beats, four to a bar.
"""

import math
import struct
import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

TITLE = b"Low Tide"
TICKS_PER_BEAT = 480
LENGTH_BEATS = 48
TEMPO_BPM = [(0, 76), (27, 70), (28, 76), (36, 72), (38, 66), (40, 62)]

PAD, LEAD, RIPPLE, BASS, CHOIR, BELL = CHANNELS = range(6)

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

# Note or rest, beats and velocity; a line to a bar. The player breathes before the beats in BREATHS.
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

BREATHS = {8, 12, 16, 24, 28, 32, 36}

# The ripple climbs through each chord and back: in eighths, in triplets as the piece builds, and in
# sixteenths at its height. From which beat, and how many notes to a beat.
RIPPLE_PACES = [(4, 2), (16, 3), (28, 4), (36, 2), (44, 0)]
BASS_ENTRY_BEAT, CHOIR_BEATS = 8, range(20, 44)
# Beat, note and velocity.
BELLS = [(0.5, "A5", 56), (1.25, "D6", 48), (16, "A5", 60), (28, "D6", 84), (30, "F6", 68), (32, "D6", 88),
         (34, "Bb5", 70), (44, "D5", 58), (44.5, "A5", 52), (45, "E6", 46), (46, "F#6", 40)]

WHEEL, VOLUME, PAN, BRIGHTNESS, BANDWIDTH = 1, 7, 10, 74, 75
PRESSURE = -1
Curve = list[tuple[float, int]]
# Beat and value, joined by smooth curves. 64 leaves the patch's brightness and bandwidth as they are.
SWELLS: dict[tuple[int, int], Curve] = {
    (PAD, BRIGHTNESS): [(0, 24), (3, 66), (8, 50), (19, 66), (24, 56), (33, 84), (40, 56), (48, 30)],
    (PAD, PRESSURE): [(0, 0), (25, 0), (29, 70), (33, 90), (38, 0)],
    (LEAD, WHEEL): [(0, 0), (5, 0), (6.5, 45), (8, 0), (10.5, 55), (12, 0), (17.5, 10), (19.5, 75), (21, 0),
                    (28, 10), (30.5, 85), (32, 30), (33.5, 100), (37, 10), (42, 55), (46, 0)],
    (LEAD, PRESSURE): [(0, 0), (4, 0), (6, 35), (8, 5), (10, 45), (12, 0), (17, 20), (19, 70), (23, 10),
                       (30, 85), (31.5, 50), (33, 110), (39, 0)],
    (LEAD, BRIGHTNESS): [(0, 72), (38, 72), (46, 44)],
    (LEAD, VOLUME): [(0, 127), (42, 127), (46, 72)],
    (RIPPLE, BRIGHTNESS): [(0, 58), (16, 66), (33, 84), (44, 56)],
    (RIPPLE, PAN): [(0, 30), (12, 92), (24, 34), (36, 96), (44, 50)],
    (BASS, BRIGHTNESS): [(0, 44), (24, 54), (32, 70), (46, 40)],
    (BASS, VOLUME): [(0, 112), (41, 112), (47, 56)],
    (CHOIR, VOLUME): [(0, 30), (20, 30), (28, 100), (33, 112), (38, 84), (44, 50)],
}
LEVELS = {PAD: 116, RIPPLE: 96, BELL: 104}
# A layer has one bandwidth, so every channel sends the same: near a solo at first, and a crowd at the height.
SPREAD: Curve = [(0, 36), (4, 60), (26, 64), (32, 80), (38, 64), (42, 64), (48, 76)]

ROLL_BEATS = 0.06
LEGATO_BEATS = 0.05
BREATH_BEATS = 0.15
CURVE_STEPS_PER_BEAT = 16

Event = tuple[float, bytes]


def key_number(name: str) -> int:
    natural = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}[name[0]]
    return 12 * (int(name[-1]) + 1) + natural + name.count("#") - name.count("b")


def note(channel: int, start: float, end: float, key: int, velocity: int) -> Iterator[Event]:
    yield start, bytes([0x90 + channel, key, velocity])
    yield end, bytes([0x80 + channel, key, 0])


def voice_notes(voice: int) -> Iterator[tuple[int, int, int, int]]:
    """Start, end, key and velocity, with a note that the voice keeps tied over."""
    beat = 0
    for name, group in groupby(HARMONY, key=lambda chord: chord[2].split()[voice]):
        tied = list(group)
        end = beat + sum(beats for beats, _, _ in tied)
        yield beat, end, key_number(name), tied[0][1]
        beat = end


def harmony() -> Iterator[Event]:
    """The pad rolls each chord from the bass, and hands that voice over once the bass line has entered.

    The choir doubles the upper voices, an octave higher where that stays under the melody.
    """
    for voice in range(4):
        for start, end, key, velocity in voice_notes(voice):
            channel = BASS if voice == 0 and start >= BASS_ENTRY_BEAT else PAD
            accent = 14 if voice == 0 else -voice
            yield from note(channel, start + voice * ROLL_BEATS, end + LEGATO_BEATS, key, velocity + accent)
            if voice > 0 and start in CHOIR_BEATS:
                sung = key + 12 if key + 12 <= key_number("D5") else key
                yield from note(CHOIR, start, min(end, CHOIR_BEATS.stop) - ROLL_BEATS, sung, velocity)


def melody() -> Iterator[Event]:
    beat = 0.0
    for name, beats, velocity in MELODY:
        end = beat + beats
        if name != "-":
            lift = end - BREATH_BEATS if end in BREATHS else end + LEGATO_BEATS
            yield from note(LEAD, beat, lift, key_number(name), velocity)
        beat = end


def ripple() -> Iterator[Event]:
    start = 0
    for beats, velocity, names in HARMONY:
        pace = next((pace for first, pace in reversed(RIPPLE_PACES) if first <= start), 0)
        bass, *upper = map(key_number, names.split())
        rising = sorted({bass + 12, *upper, *(key + 12 for key in upper)})
        keys = rising + rising[-2:0:-1]
        for step in range(beats * pace):
            beat, accent = start + step / pace, 4 if step % pace == 0 else -8
            yield from note(RIPPLE, beat, beat + 0.9 / pace, keys[step % len(keys)], velocity + accent)
        start += beats


def bells() -> Iterator[Event]:
    for beat, name, velocity in BELLS:
        yield from note(BELL, beat, beat + 1.5, key_number(name), velocity)


def control(channel: int, controller: int, value: int) -> bytes:
    if controller == PRESSURE:
        return bytes([0xD0 + channel, value])
    return bytes([0xB0 + channel, controller, value])


def curve(channel: int, controller: int, points: Curve) -> Iterator[Event]:
    sent = None
    for (start, first), (end, last) in zip(points, points[1:]):
        steps = math.ceil((end - start) * CURVE_STEPS_PER_BEAT)
        for step in range(steps + 1):
            value = round(first + (last - first) * math.sin(math.pi / 2 * step / steps) ** 2)
            if value != sent:
                yield start + (end - start) * step / steps, control(channel, controller, value)
                sent = value


def expression() -> Iterator[Event]:
    for beat, bpm in TEMPO_BPM:
        yield beat, b"\xFF\x51\x03" + (60_000_000 // bpm).to_bytes(3, "big")
    for channel, level in LEVELS.items():
        yield 0, control(channel, VOLUME, level)
    for (channel, controller), points in SWELLS.items():
        yield from curve(channel, controller, points)
    for channel in CHANNELS:
        yield from curve(channel, BANDWIDTH, SPREAD)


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
    events = [title, *expression(), *harmony(), *melody(), *ripple(), *bells(), end_of_track]
    Path(sys.argv[1]).write_bytes(midi_file(events))


if __name__ == "__main__":
    main()
