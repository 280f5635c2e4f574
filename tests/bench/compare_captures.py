"""Captures notes that FluidSynth plays from a SoundFont, with no hint, and measures how closely each patch
resembles its recording. docs/capture.md describes the measure."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from support import midi
from support.program import render, run
from support.wav import read_wav

RATE_HZ, HELD_S, HEARD_S, SPACING_S, STRIKES, LIMIT_DB = 48000, 3, 4, 5, 8, 3
BAND_EDGES_HZ = 47 * 2 ** (np.arange(26) / 3)
# Keys, bells, organs, plucked and bowed strings, choirs, brass, reeds, pipes and pads; counted from 0.
PROGRAMS = [0, 4, 6, 8, 11, 14, 16, 19, 21, 24, 32, 40, 42, 46, 48, 49, 52, 53, 56, 60, 61, 65, 68, 71, 73,
            75, 89, 91]


def write_strikes(path, program, key, strikes):
    events = [(0, bytes([0xC0, program]))]
    for start_s in range(0, strikes * SPACING_S, SPACING_S):
        events += midi.note(start_s, HELD_S, key) + midi.control(start_s + HEARD_S, 120, 0)
    return midi.write_midi(path, events, strikes * SPACING_S)


def grid(sound, strikes):
    """The share of the power in each half second and third of an octave."""
    frame = RATE_HZ // 2
    frames = np.stack([sound.between(i * SPACING_S, i * SPACING_S + HEARD_S) for i in range(strikes)])
    frames = frames.reshape(strikes, -1, frame, 2) * np.kaiser(frame, 5)[:, None]
    powers = (np.abs(np.fft.rfft(frames, axis=2)) ** 2).sum(axis=(0, 3))
    hz = np.fft.rfftfreq(frame, 1 / RATE_HZ)
    cells = np.array([np.histogram(hz, BAND_EDGES_HZ, weights=power)[0] for power in powers]) + 1e-30
    return cells / cells.sum()


def distance_db(soundfont, program, key):
    with tempfile.TemporaryDirectory() as folder:
        song, note, patch, played = (Path(folder, name) for name in ("a.mid", "a.wav", "a.ini", "b.wav"))
        subprocess.run(["fluidsynth", "-ni", "-R0", "-C0", "-g1", f"-r{RATE_HZ}", "-Ofloat", "-F", note,
                        soundfont, write_strikes(song, program, key, 1)], check=True, capture_output=True)
        run("capture", note, "-o", patch)
        sound = render(write_strikes(song, program, key, STRIKES), played, "--patch", patch, "--tail", 0)
        pair = np.array([grid(read_wav(note), 1), grid(sound, STRIKES)])
    floor = pair.max() * 1e-4
    levels_db = 10 * np.log10(np.maximum(pair, floor))
    return np.abs(levels_db[0] - levels_db[1])[(pair > floor).any(axis=0)].mean()


def main():
    parser = argparse.ArgumentParser("scripts/compare-captures", description=__doc__)
    parser.add_argument("--soundfont", default="/usr/share/sounds/sf2/FluidR3_GM.sf2")
    parser.add_argument("--programs", type=int, nargs="+", default=PROGRAMS)
    parser.add_argument("--keys", type=int, nargs="+", default=[48, 60, 72])
    options = parser.parse_args()
    found = []
    for program in options.programs:
        for key in options.keys:
            found.append(distance_db(options.soundfont, program, key))
            print(f"program {program:3}, key {key}: {found[-1]:4.1f} dB", flush=True)
    print(f"{sum(db <= LIMIT_DB for db in found)} of {len(found)} resemble; median {np.median(found):.2f} dB")


if __name__ == "__main__":
    main()
