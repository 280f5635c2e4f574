"""Plays the studio's sine patch, and checks recordings of it."""

import numpy as np

from support.measure import cents, key_hz, pitch_hz, rms_db

A4 = 69
A4_ON = (0x90, A4, 127)
A4_OFF = (0x80, A4, 0)
LEVEL_DB = -20


def start_playing(studio, *arguments, rate_hz=48000):
    studio.start_server(rate_hz)
    keyboard = studio.add_keyboard()
    player = studio.play(*arguments)
    studio.tool("jack_connect", "padloom:out_l", "keys-tape:left")
    studio.tool("jack_connect", "padloom:out_r", "keys-tape:right")
    assert not keyboard.tape.listen(0.02).any()
    return player, keyboard, keyboard.tape


def hold_a_note(studio, *arguments, rate_hz=48000):
    player, keyboard, _ = start_playing(studio, *arguments, rate_hz=rate_hz)
    keyboard.send(*A4_ON)
    keyboard.tape.wait_for_sound()
    return player, keyboard, keyboard.tape


def onsets_of(samples):
    sounding = np.flatnonzero(samples.any(axis=1))
    return sounding[np.diff(sounding, prepend=0) > 100]


def key_levels_db(samples, rate_hz, keys):
    """How strong each key's pitch is in one channel's samples."""
    window = np.hanning(len(samples))
    phases = -2j * np.pi * np.arange(len(samples)) / rate_hz
    sums = np.array([abs(np.sum(window * samples * np.exp(phases * key_hz(key)))) for key in keys])
    return 20 * np.log10(sums / np.sum(window) + 1e-12)


def sounding_keys(samples, rate_hz, candidates):
    """Those whose pitch is in one channel's samples, within 30 dB of full level."""
    levels_db = key_levels_db(samples, rate_hz, candidates)
    return [key for key, level_db in zip(candidates, levels_db) if level_db > LEVEL_DB - 30]


def assert_no_click(samples):
    """A sine at A4 bends by 0.4% of its peak from one frame to the next; cut off, by 6% or more."""
    assert np.max(np.abs(np.diff(samples, 2, axis=0))) < 0.02 * np.max(np.abs(samples))


def assert_holds(tape, key=A4):
    samples = tape.listen(0.25)[:, :2]
    assert abs(cents(pitch_hz(samples, tape.rate_hz), key_hz(key))) < 1
    for channel in samples.T:
        assert abs(rms_db(channel) - LEVEL_DB) < 3
    assert_no_click(samples)


def assert_faded_out(tape, start):
    samples = tape.read(start, (tape.position() - start) / tape.rate_hz)
    assert rms_db(samples[:1000]) > LEVEL_DB - 3
    assert not samples[-100:].any()
    assert_no_click(samples)
