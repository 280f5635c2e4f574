"""What the tests of the panel share."""

import numpy as np

from devices.studio import wait_until
from support.measure import band_db

HTML_NAME = "<img src=x onerror=alert(1)><b>bold"
MANY = 2100
RATE_HZ = 48000
LAYER = "part/1/layer/1/"
CUTOFF = LAYER + "filter/cutoff"


def listen(served, length_s=0.2):
    """What is recorded from now on. The file's header is a whole number of samples."""
    path, size = served.studio.folder / "out.wav", 8 * round(length_s * RATE_HZ)
    start = path.stat().st_size // 8 * 8
    wait_until(lambda: path.stat().st_size >= start + size, "the recording")
    return np.fromfile(path, "<f4", size // 4, offset=start)[::2]


def heard_db(served, hz):
    return band_db(listen(served), RATE_HZ, 0.9 * hz, 1.1 * hz)


def steady_db(served, *frequencies):
    """Waits until these tones sound, and have settled."""
    readings = [np.zeros(len(frequencies))]

    def is_steady():
        readings.append(np.array([heard_db(served, hz) for hz in frequencies]))
        return min(readings[-1]) > -50 and np.allclose(*readings[-2:], rtol=0, atol=0.02)

    wait_until(is_steady, "steady tones")
    return readings[-1]


def set_all(served, settings):
    for path, value in settings.items():
        served.osc.send("/" + path, value)


def wait_near(read, expected, tolerance):
    wait_until(lambda: np.allclose(read(), expected, rtol=0, atol=tolerance), f"{expected}")
