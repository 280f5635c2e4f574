"""What a patch or a setup holds once it is open, and how it sounds."""

import shutil

import numpy as np

from compatibility.programs import RELEASED, call, released_rows
from support.module import NO_DEVICES
from support import midi
from support.audition import RATE_HZ
from support.program import render

RELEASES = sorted(path.name for path in RELEASED.iterdir() if path.is_dir())
SAVED_FILES = [("patch", "patch"), ("setup", "setup"), ("setup", "state")]  # How each opens, and its name.
STATE_FLAGS = ["--patch", "soft-keys", "--set", "master/volume=-1"]

# One more of each than the saved files use, so that anything stray shows too.
COUNTS = {"part": 5, "layer": 6, "add": 4, "route": 4, "fx": 3, "insert": 3, "send": 3, "bind": 4}

# Key, velocity and channel. No key is struck twice. The wheel, a bound controller and pressure move midway.
KEYS = [(48, 100, 1), (64, 70, 1), (55, 120, 2), (72, 90, 1), (36, 110, 1), (79, 50, 1), (60, 100, 3),
        (67, 85, 1)]
PHRASE = ([event for step, key in enumerate(KEYS) for event in midi.note(step * 0.2, 1, *key)]
          + midi.control(0.5, 20, 100) + [(0.7, bytes([0xD0, 80]))] + midi.control(1.1, 1, 90))
SLICES, SLICE_FRAMES = 6, RATE_HZ // 2
BAND_EDGES_HZ = [30, *(90 * 2 ** (np.arange(16) / 2))]
RANGE_DB = 60
TOLERANCE_DB = 0.1  # Half of this is rounding. The kernels agree far more closely.


def _instances(path):
    paths = [path]
    for kind, count in COUNTS.items():
        if f"{kind}/1/" in path:
            paths = [each.replace(f"{kind}/1/", f"{kind}/{n + 1}/") for each in paths for n in range(count)]
    return paths


def value_rows(kind, file):
    """Opens a patch or a setup, and gives each released parameter that then differs from a new synth's."""
    paths = [path for first in dict.fromkeys(row[0] for row in released_rows("parameters.txt")
                                             if "writable=1" in row) for path in _instances(first)]
    queries = [("get", path) for path in paths]
    blank = call(*queries)
    complaint, *values = call((f"load_{kind}", file, 1), *queries)
    assert complaint == "" and not any(value.startswith("refused") for value in blank)
    return [[path, value] for path, value, neutral in zip(paths, values, blank) if value != neutral]


def resume(module, state_file):
    """Starts from a copy of a state, with the flags that it was made with. Returns the setup then playing."""
    module.spawn(*NO_DEVICES, "--state", shutil.copy(state_file, "resumed.ini"), *STATE_FLAGS)
    client = module.connect()
    client.send("/setup/save", "resumed")
    client.get("/master/volume")
    module.stop()
    return module.studio.folder / "data/padloom/setups/resumed.ini"


def fingerprint(*flags):
    """Levels in dB: for each half second of the phrase, each half octave, left and right."""
    samples = render(midi.write_midi("phrase.mid", PHRASE), "phrase.wav", *flags, "--tail", 0.8).samples
    slices = samples[:SLICES * SLICE_FRAMES].reshape(SLICES, SLICE_FRAMES, 2)
    taper = np.hanning(SLICE_FRAMES)[:, None] ** 0.5  # Wide, so that a slice's ends count too.
    power = np.abs(np.fft.rfft(slices * taper, axis=1) / SLICE_FRAMES) ** 2
    edges = np.round(np.array(BAND_EDGES_HZ) * SLICE_FRAMES / RATE_HZ).astype(int)
    return 10 * np.log10(np.add.reduceat(power, edges, axis=1).ravel() + 1e-14)


def sound_row(kind, name):
    return [kind, name, " ".join(f"{level:.1f}" for level in fingerprint(*flags_for(kind, name)))]


def flags_for(kind, name):
    """A name that ends in .ini is a file in released/."""
    return [f"--{kind}", RELEASED / name if name.endswith(".ini") else name]


def released_sounds():
    rows = released_rows("sounds.txt")
    return {(kind, name): np.array(levels.split(), float) for kind, name, levels in rows}


def distance_db(released, today):
    """The greatest change of any level that is within range of the loudest."""
    floor = released.max() - RANGE_DB
    return np.abs(np.maximum(today, floor) - np.maximum(released, floor)).max()
