"""Plays keys one after another, and measures each."""

from support import measure, midi
from support.program import render

STEP_S, LENGTH_S = 0.4, 0.25


def each_note(*flags, keys=(69,), velocity=127, channel=1, before=()):
    """The steady part of each note, and the sample rate."""
    events = [event for i, key in enumerate(keys)
              for event in midi.note(0.01 + i * STEP_S, LENGTH_S, key, velocity, channel)]
    song = midi.write_midi("notes.mid", [*before, *events])
    sound = render(song, "notes.wav", *flags, "--set", "master/limiter=off", "--tail", 0)
    return [sound.between(i * STEP_S + 0.08, i * STEP_S + LENGTH_S) for i in range(len(keys))], sound.rate_hz


def pitches(*flags, **playing):
    """As fractional key numbers; None for a silent key."""
    notes, rate_hz = each_note(*flags, **playing)
    return [69 + measure.cents(measure.pitch_hz(note, rate_hz), 440) / 100
            if measure.rms_db(note) > -90 else None for note in notes]


def levels(*flags, **playing):
    """Of the first note's left and right, in dB."""
    note = each_note(*flags, **playing)[0][0]
    return measure.rms_db(note[:, 0]), measure.rms_db(note[:, 1])
