"""Turns a patch's macros under one chord and measures it."""

import re
from pathlib import Path

import numpy as np

from support import midi
from support.audition import RATE_HZ, band_powers, difference_db, play
from support.measure import peak_db
from support.program import set_flags

HELD_S, TAIL_S = 1.4, 0.5
WINDOW_FRAMES = 4096
# Rolled, so that a patch that plays one note at a time ends on G3.
CHORD = [event for step, key in enumerate([72, 48, 64, 55])
         for event in midi.note(step / 50, HELD_S - step / 50, key, 100)]


def macros_in(path):
    """The number of each macro in a patch file, with its name and its value at rest."""
    sections = re.findall(r"^\[macro/(\d)\].*\n((?:\w.*\n)*)", Path(path).read_text(), re.MULTILINE)
    keys = {int(number): dict(re.findall(r"(\w+) = (.*)", lines)) for number, lines in sections}
    return {number: (given.get("name", ""), float(given.get("value", 0))) for number, given in keys.items()}


class Take:
    """What is kept of one render. Middle and side are mapped apart, so that a change of width shows."""

    def __init__(self, samples):
        self.peak_db = peak_db(samples)
        self.is_finite = bool(np.isfinite(samples).all())
        self.bands = np.array([band_powers(samples @ [[0.5], [right]], WINDOW_FRAMES, 24)
                               for right in (0.5, -0.5)])
        self.level_db = 10 * np.log10(self.bands.sum())

    def change_db(self, other):
        """How unlike two takes are, whatever their volumes."""
        return difference_db(self.bands / self.bands.sum(), other.bands / other.bands.sum(), 45)

    def brightness(self):
        """The mean band, weighted by amplitude."""
        amplitudes = np.sqrt(self.bands.sum(axis=(0, 1)))
        return amplitudes @ np.arange(len(amplitudes)) / amplitudes.sum()

    def side_db(self):
        return 10 * np.log10(self.bands[1].sum() / self.bands.sum() + 1e-12)

    def tail_db(self):
        first = int((HELD_S + 0.05) * RATE_HZ / (WINDOW_FRAMES / 2))
        return 10 * np.log10(self.bands[:, first:].sum() / self.bands.sum() + 1e-12)


class Knobs:
    """Each render is made once, when it is first needed."""

    def __init__(self, macros, *flags):
        self.macros, self.flags, self.takes = macros, flags, {}

    def take(self, values):
        moved = {f"macro/{number}/value": value
                 for number, value in values.items() if value != self.macros[number][1]}
        key = frozenset(moved.items())
        if key not in self.takes:
            self.takes[key] = Take(play(CHORD, *self.flags, *set_flags(moved), tail_s=TAIL_S))
        return self.takes[key]

    def stops(self, number):
        """Both ends, and the value at rest or else the middle."""
        rest = self.macros[number][1]
        return [0, rest if 0 < rest < 1 else 0.5, 1]

    def travel(self, number):
        return [self.take({number: value}) for value in self.stops(number)]

    def least_change_db(self, number):
        """From end to end, or on the weaker side of the middle stop, scaled up to the whole travel."""
        low, middle, high = self.travel(number)
        share = self.stops(number)[1]
        return min(low.change_db(high), low.change_db(middle) / share, middle.change_db(high) / (1 - share))

    def ends(self):
        """All down, and all up."""
        return [self.take(dict.fromkeys(self.macros, end)) for end in (0, 1)]

    def extremes(self):
        """Those, and each at the end where it peaks higher."""
        loudest = {number: int(self.take({number: 1}).peak_db > self.take({number: 0}).peak_db)
                   for number in self.macros}
        return [*self.ends(), self.take(loudest)]
