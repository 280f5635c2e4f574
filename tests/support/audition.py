"""Plays a patch the same few ways and measures it, for the factory bank's test and scripts/survey-patches."""

import tempfile
from functools import cached_property
from pathlib import Path

import numpy as np

from support import midi
from support.measure import peak_db, rms_db
from support.program import SOURCE_ROOT, render, run

RATE_HZ = 48000
BANK_LUFS = -23.0
MONO_SEEDS = 4


def _chord(start_s, length_s, keys, velocity):
    return [event for key in keys for event in midi.note(start_s, length_s, key, velocity)]


# A bar each of single notes, struck chords and one held chord, so that no kind of patch is favoured.
PHRASE = ([event for step, key in enumerate([36, 43, 48, 55, 60, 64, 67, 72])
           for event in midi.note(step / 4, 0.24, key, 100)]
          + _chord(2, 0.45, [53, 60, 69], 104) + _chord(2.5, 0.45, [57, 65, 72], 92)
          + _chord(3, 0.45, [55, 62, 71], 104) + _chord(3.5, 0.45, [59, 67, 74], 92)
          + _chord(4, 2, [48, 55, 64, 72], 100))
SIXTEEN_NOTES = _chord(0, 3.5, [36, 43, 48, 52, 55, 58, 60, 62, 64, 67, 70, 72, 74, 76, 79, 84], 127)
# Drums all peak in their first moment, and a drummer strikes at most four: kick, snare, hi-hat and crash.
FOUR_DRUMS = _chord(0, 0.5, [36, 38, 44, 49], 127)
NOTE = midi.note(0.05, 1.15, 60, 100)
GESTURES = {
    "velocity": midi.note(0.05, 1.15, 60, 40),
    "wheel": midi.control(0, 1, 127) + NOTE,
    "pressure": [(0, bytes([0xD0, 127]))] + NOTE,
}

# ITU-R BS.1770's shelf and high-pass at 48 kHz, as numerator and denominator.
K_WEIGHTING = [
    ([1.53512485958697, -2.69169618940638, 1.19839281085285], [1, -1.69065929318241, 0.73248077421585]),
    ([1, -2, 1], [1, -1.99004745483398, 0.99007225036621]),
]


def factory_files():
    """The name and file of each patch that the program lists."""
    listing = run("patches").stdout.partition("Bank 0: factory\n")[2].partition("\n\n")[0]
    return {name: SOURCE_ROOT / f"patches/factory/{number}-{name}.ini"
            for number, name in map(str.split, listing.splitlines())}


def play(events, *flags, tail_s=0.4):
    """Renders with the limiter off, and returns the samples."""
    with tempfile.TemporaryDirectory() as folder:
        song = midi.write_midi(Path(folder, "song.mid"), events)
        return render(song, Path(folder, "out.wav"), *flags, "--set", "master/limiter=off",
                      "--tail", tail_s).samples


def loudness_lufs(samples):
    """Integrated loudness by ITU-R BS.1770: K-weighted, in blocks of 0.4 s, and gated twice."""
    step, frames = RATE_HZ // 10, 8192  # Each step is filtered with enough of its past to settle.
    delay = np.exp(-2j * np.pi * np.fft.rfftfreq(frames))
    weights = np.prod([np.polyval(numerator[::-1], delay) / np.polyval(denominator[::-1], delay)
                       for numerator, denominator in K_WEIGHTING], axis=0)
    padded = np.pad(samples.T, [(0, 0), (frames - step, 0)])
    steps = []
    for start in range(0, len(samples) - step + 1, step):
        weighted = np.fft.irfft(np.fft.rfft(padded[:, start:start + frames]) * weights)[:, -step:]
        steps.append(np.square(weighted).sum() / step)
    blocks = np.convolve(steps, np.full(4, 0.25), "valid") * 10 ** -0.0691
    blocks = blocks[blocks > 1e-7]
    return 10 * np.log10(blocks[blocks > blocks.mean() / 10].mean())


def spectrogram(samples, frames):
    """The power in both channels: a row for each half-overlapping window, and a column for each bin."""
    taper = np.hanning(frames) * np.sqrt(16 / 3 / samples.shape[1]) / frames
    rows = []
    for start in range(0, len(samples) - frames + 1, frames // 2):
        bins = np.fft.rfft(samples[start:start + frames].T * taper)
        rows.append((bins.real ** 2 + bins.imag ** 2).sum(axis=0))
    return np.array(rows)


def band_powers(samples, frames, bands_per_octave):
    """The spectrogram from 45 Hz to 14.5 kHz, in bands of at least one bin."""
    edges_hz = 45 * 2 ** np.arange(0, 8.34, 1 / bands_per_octave)
    edges = np.unique(np.round(edges_hz * frames / RATE_HZ).astype(int))
    return np.add.reduceat(spectrogram(samples, frames), edges, axis=1)[:, :-1]


def third_octaves(samples):
    return band_powers(samples, 8192, 3)


def quarter_tones(samples):
    """Fine enough to show vibrato and tremolo."""
    return band_powers(samples, 4096, 24)


def difference_db(first, second, range_db):
    """The RMS difference of two maps of power, over the cells where either is within range of the peak."""
    floor = max(first.max(), second.max()) * 10 ** (-range_db / 10)
    heard = np.maximum(first, second) > floor
    return np.sqrt(np.mean((10 * np.log10((first[heard] + floor) / (second[heard] + floor))) ** 2))


def mono_sum_db(stereo):
    """What a mono sum changes: in all, and in the worst band that matters. Unrelated sides give -3."""
    mono = (stereo[:, :1] + stereo[:, 1:]) / 2
    stereo_bands = third_octaves(stereo).sum(axis=0)
    matters = stereo_bands > stereo_bands.max() / 100
    losses = third_octaves(mono).sum(axis=0) / stereo_bands
    return rms_db(mono) - rms_db(stereo), 10 * np.log10(losses[matters].min())


class Audition:
    """Each render is made once, when it is first needed."""

    def __init__(self, patch, *flags):
        self.flags = ["--patch", patch, *flags]

    @cached_property
    def phrase(self):
        return play(PHRASE, *self.flags, tail_s=1)

    @cached_property
    def note(self):
        return play(NOTE, *self.flags)

    @cached_property
    def note_bands(self):
        return quarter_tones(self.note)

    @cached_property
    def bands(self):
        return third_octaves(self.phrase)

    @cached_property
    def loudness_lufs(self):
        return loudness_lufs(self.phrase)

    def dc_db(self):
        return peak_db(self.phrase.mean(axis=0, dtype=np.float64))

    def mono_db(self):
        """A narrow band beats slowly, so in one short phrase it may be low by chance. Seeds even that out."""
        others = [play(PHRASE, *self.flags, "--seed", seed, tail_s=1) for seed in range(2, MONO_SEEDS + 1)]
        return mono_sum_db(np.concatenate([self.phrase, *others]))

    def chord_peak_db(self, seed=1, is_kit=False):
        return peak_db(play(FOUR_DRUMS if is_kit else SIXTEEN_NOTES, *self.flags, "--seed", seed, tail_s=0.2))

    def response_db(self, gesture):
        """How far a gesture changes a note's spectrogram, and how far its level."""
        moved = play(GESTURES[gesture], *self.flags)
        return difference_db(self.note_bands, quarter_tones(moved), 45), rms_db(moved) - rms_db(self.note)

    def distance_db(self, other):
        """How unlike two patches are on the phrase, whatever their volumes."""
        return difference_db(self.bands / self.bands.sum(), other.bands / other.bands.sum(), 50)
