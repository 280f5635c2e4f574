"""Songs that change program before every note, through a real JACK server, live and freewheeling."""

import numpy as np
import pytest

from devices.studio import wait_until
from devices.sine import A4_ON, assert_holds, key_levels_db, onsets_of, start_playing
from support.wav import read_wav

RATE_HZ = 48000
SOURCES = ["pad", "add", "sub", "paf", "wave"]

# Soft Keys, FM Bells, Struck Glass, Formant Koto and Folded Pluck; then Wide Pad, Super Saws, Pan Pipes,
# Formant Tenor and Wobble Bass. Each five have the sources above, in order.
STRUCK_PROGRAMS = [4, 71, 72, 74, 73]
HELD_PROGRAMS = [0, 64, 77, 68, 75]


@pytest.fixture
def bank(studio):
    """A program for each source, then pads with tables of their own. Each is a dry, nearly pure tone.

    A wider pad would beat, and a short note could fall in a trough.
    """
    folder = studio.folder / "bank"
    folder.mkdir()
    for number, source in enumerate(SOURCES + ["pad"] * 5, 1):
        (folder / f"{number:03}-{source}.ini").write_text(
            f"[layer/1]\nsource = {source}\n[pad]\nbandwidth = 0.1\nharmonics = 1000 {number}\n"
            "[sub]\nbandwidth = 2\n[paf]\ncenter = 20\nbandwidth = 300\n"
            "[amp_env]\nattack = 0.002\nrelease = 0.08\n")
    return folder


def peak_since(tape, start):
    return np.abs(tape.read(start, (tape.position() - start) / RATE_HZ)).max(initial=0)


def note(frame, program, key, length_frames):
    return [(frame, (0xC0, program)), (frame, (0x90, key, 127)), (frame + length_frames, (0x80, key, 0))]


@pytest.mark.parametrize("programs, length_s", [
    (STRUCK_PROGRAMS, 0.01), (STRUCK_PROGRAMS, 0.4), (HELD_PROGRAMS, 0.4)])
def test_each_factory_patch_plays_the_note_that_follows_its_program_change(studio, programs, length_s):
    player, keyboard, tape = start_playing(studio)
    for key, program in enumerate(2 * programs, 60):
        start = keyboard.play(*note(0, program, key, round(length_s * RATE_HZ)))
        wait_until(lambda: peak_since(tape, start) > 0.003, f"a note of program {program}")
        keyboard.send(0xB0, 120, 0)
        tape.wait_for_silence()
    player.stop()


@pytest.mark.parametrize("spacing_s, length_s", [(0.25, 0.2), (0.25, 0.004), (0.02, 0.1)])
def test_no_note_of_a_song_is_missing(studio, bank, spacing_s, length_s):
    """No key is a harmonic of another. The unplayed one shows how much their neighbours spill over."""
    keys, unplayed = [96, 97, 98, 99, 100, 102, 103, 104, 105, 106], 101
    player, keyboard, tape = start_playing(studio, "--bank", bank)
    song = [event for i, key in enumerate(keys)
            for event in note(round(i * spacing_s * RATE_HZ), i, key, round(length_s * RATE_HZ))]
    start = keyboard.play(*sorted(song, key=lambda event: event[0]))
    peaks_db, missing = np.full(len(keys) + 1, -70.0), keys
    while missing:
        assert start < 20 * RATE_HZ, f"keys {missing} never sounded: {peaks_db.round()}"
        levels_db = key_levels_db(tape.read(start, 0.1)[:, 0], RATE_HZ, keys + [unplayed])
        peaks_db = np.maximum(peaks_db, levels_db)
        missing = [key for key, peak_db in zip(keys, peaks_db) if peak_db < peaks_db[-1] + 10]
        start += RATE_HZ // 50
    tape.wait_for_silence()
    player.stop()


def test_every_note_of_an_export_starts_on_its_frame_and_is_recorded(studio, bank):
    take = studio.folder / "take.wav"
    player, keyboard, tape = start_playing(studio, "--bank", bank, "--record", take)
    frames = 200 + 12007 * np.arange(20)
    studio.tool("jack_freewheel", "y")
    start = keyboard.play(*(event for i, frame in enumerate(frames)
                            for event in note(frame, i % 10, 40 + 3 * i, 480 if i % 3 else 2400)))
    studio.tool("jack_freewheel", "n")
    onsets = onsets_of(tape.read(start, frames[-1] / RATE_HZ + 0.25))
    assert len(onsets) == len(frames)
    assert set(onsets - frames) <= {0, 1, 2}  # An attack and a wave may each begin with a zero.

    keyboard.play((0, (0xC0, 0)), (0, A4_ON))
    tape.wait_for_sound()
    assert_holds(tape)
    player.stop()
    assert player.messages()[-1].startswith("Recorded ")
    assert list(np.diff(onsets_of(read_wav(take).samples))[:len(frames) - 1]) == list(np.diff(onsets))


@pytest.mark.parametrize("ending", ["signal", "server gone"])
def test_an_export_that_is_cut_short_leaves_nothing_waiting(studio, bank, ending):
    player, keyboard, tape = start_playing(studio, "--bank", bank)
    studio.tool("jack_freewheel", "y")
    keyboard.begin(*(event for i in range(2000) for event in note(300 * i, i % 10, 30 + i % 70, 200)))
    tape.wait_for_sound()
    if ending == "signal":
        player.stop()
        tape.listen(1)
    studio.kill_server()
    keyboard.process.kill()
    if ending == "server gone":
        player.wait_for("waiting for an output")
        player.stop()
