"""The measure of how alike two synthesizers play one key.

The key is struck 12 times in both, since every strike beats differently, and the strikes' power is summed.
There are three distances in dB: overall level, third-octave spectrum, and loudness over time. The last two
are taken after matching levels, and down to 40 dB under their peak.
"""

from typing import NamedTuple

import numpy as np
from scipy.fft import rfft

RATE_HZ, HOLD_S, TAIL_S, GAP_S, STRIKES = 48000, 3, 1, 1, 12
LIMIT_DB = 3.0
BAND_EDGES_HZ = 47 * 2 ** (np.arange(26) / 3)
STEPS_PER_S = 4
FLOOR = 1e-4
SILENT_RMS = 1e-6


class Features(NamedTuple):
    rms: float
    bands: np.ndarray
    loudness: np.ndarray


class Distances(NamedTuple):
    level: float
    spectrum: float
    envelope: float


def strikes_of(sound: np.ndarray) -> np.ndarray:
    """Cuts stereo frames into strikes, without the gaps between them."""
    frames = (HOLD_S + TAIL_S + GAP_S) * RATE_HZ * STRIKES
    sound = np.pad(sound[:frames], ((0, max(0, frames - len(sound))), (0, 0)))
    return sound.reshape(STRIKES, -1, 2)[:, :(HOLD_S + TAIL_S) * RATE_HZ]


def features_of(sound: np.ndarray) -> Features:
    strikes = strikes_of(sound)
    power = (np.abs(rfft(strikes, axis=1)) ** 2).sum(axis=0, dtype=float).sum(axis=1)
    bands = np.histogram(np.fft.rfftfreq(strikes.shape[1], 1 / RATE_HZ), BAND_EDGES_HZ, weights=power)[0]
    loudness = (strikes ** 2).reshape(STRIKES, -1, RATE_HZ // STEPS_PER_S * 2).sum(axis=(0, 2), dtype=float)
    return Features(float(strikes.std()), bands + 1e-30, loudness + 1e-30)


def shape_distance(a: np.ndarray, b: np.ndarray) -> float:
    a, b = a / a.sum(), b / b.sum()
    floor = max(a.max(), b.max()) * FLOOR
    heard = (a > floor) | (b > floor)
    return float(np.abs(10 * np.log10(np.maximum(a, floor) / np.maximum(b, floor)))[heard].mean())


def mean_distances(pairs: list[tuple[Features, Features]]) -> Distances:
    """Over the keys, leaving out any where both are silent, as outside a split."""
    rows = [(abs(10 * np.log10(a.bands.sum() / b.bands.sum())), shape_distance(a.bands, b.bands),
             shape_distance(a.loudness, b.loudness)) for a, b in pairs if not max(a.rms, b.rms) < SILENT_RMS]
    return Distances(*np.mean(rows or [(0, 0, 0)], axis=0))


def are_alike(distances: Distances) -> bool:
    return all(distance <= LIMIT_DB for distance in distances)
