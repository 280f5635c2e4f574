"""Measures level, spectrum and pitch. Samples are one channel, or a column for each channel."""

import numpy as np

SILENCE_DB = -400.0


def _power_db(power):
    return 10 * np.log10(np.maximum(np.float64(power), 10 ** (SILENCE_DB / 10)))


def rms_db(samples):
    return _power_db(np.mean(np.square(samples, dtype=np.float64)))


def peak_db(samples):
    return _power_db(np.float64(np.max(np.abs(samples))) ** 2)


def key_hz(key):
    return 440 * 2 ** ((key - 69) / 12)


def cents(frequency_hz, reference_hz):
    return 1200 * np.log2(frequency_hz / reference_hz)


def spectrum(samples, rate_hz):
    """Returns each bin's frequency in Hz and its power. The powers add up to the mean square."""
    channels = np.asarray(samples, np.float64).reshape(len(samples), -1)
    window = np.kaiser(len(channels), 14)  # Side lobes under -100 dB.
    bins = np.fft.rfft(channels * window[:, None], axis=0)
    power = 2 * np.mean(np.abs(bins) ** 2, axis=1) / (len(window) * np.sum(window ** 2))
    return np.fft.rfftfreq(len(window), 1 / rate_hz), power


def band_db(samples, rate_hz, low_hz, high_hz):
    """The RMS level of what lies between two frequencies."""
    frequencies, power = spectrum(samples, rate_hz)
    return _power_db(power[(frequencies >= low_hz) & (frequencies <= high_hz)].sum())


def pitch_hz(samples, rate_hz):
    """The centre of the strongest partial: the pitch, where the fundamental is the strongest."""
    frequencies, power = spectrum(samples, rate_hz)
    peak = np.argmax(power)
    assert power[peak] > 0, "silence has no pitch"
    reach = max(6, peak // 16)  # The window's main lobe, or a semitone.
    partial = slice(max(peak - reach, 0), peak + reach + 1)
    return np.average(frequencies[partial], weights=power[partial])
