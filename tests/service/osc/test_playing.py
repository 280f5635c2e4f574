"""Plays over OSC through a real JACK server and measures what comes out."""

import re
import threading
import time
from pathlib import Path

import numpy as np

from devices.studio import wait_until
from devices.sine import A4, LEVEL_DB, assert_holds
from service.osc.client import bundle, message, start
from support.measure import rms_db
from support.program import SANITIZED
from support.wav import read_wav


def start_on_jack(studio, *arguments):
    studio.start_server()
    keyboard = studio.add_keyboard()
    player, client = start(studio, *arguments)
    studio.tool("jack_connect", "padloom:out_l", "keys-tape:left")
    studio.tool("jack_connect", "padloom:out_r", "keys-tape:right")
    client.wait_for("/status/building", 0)
    return player, client, keyboard, keyboard.tape


def test_oscsend_plays_bends_fades_and_panics(studio):
    player, client, keyboard, tape = start_on_jack(studio)
    client.oscsend("/note_on", "iii", 1, A4, 127)
    tape.wait_for_sound()
    assert_holds(tape)
    client.oscsend("/midi", "m", "00e00000")
    client.get("/pan")
    tape.listen(0.2)
    assert_holds(tape, A4 - 2)
    before_db = rms_db(tape.listen(0.2))
    client.oscsend("/master/volume", "d", -12)
    client.get("/pan")
    tape.listen(0.2)
    assert abs(rms_db(tape.listen(0.2)) - before_db + 12) < 0.5
    client.oscsend("/note_off", "ff", 1, A4)
    tape.wait_for_silence()
    keyboard.play((0, (0xB0, 64, 127)), (0, (0x90, A4, 127)))
    tape.wait_for_sound()
    client.oscsend("/panic")
    tape.wait_for_silence()
    client.wait_for("/status/voices", 0)
    player.stop()


def test_one_bundle_of_program_note_edit_and_load_acts_in_order(studio):
    player, client, _, tape = start_on_jack(studio)
    for program in range(64, 80):
        client.socket.send(bundle(time.time() - 1, message("/midi", 0xC0, program),
                                  message("/note_on", 1, 60, 110),
                                  message("/patch/author", f"after {program}")))
        tape.wait_for_sound()
        assert client.get("/patch/author") == f"after {program}"
        client.socket.send(bundle(time.time() - 1, message("/panic"), message("/load", "wide pad")))
        tape.wait_for_silence()
    player.stop()


def test_time_tags_keep_their_spacing(studio):
    player, client, _, tape = start_on_jack(studio, "--set", "amp_env/release=0.001")
    gaps_frames = [1500, 1777, 1301, 2003, 1409, 1650]
    offsets_s = np.cumsum([0, *gaps_frames]) / tape.rate_hz
    errors = []

    def is_exact():
        first_frame, first_s = tape.position(), time.time() + 0.15
        for offset_s in reversed(offsets_s):
            client.socket.send(bundle(first_s + offset_s, message("/note_on", 1, A4, 127),
                                      bundle(first_s + offset_s + 0.008, message("/note_off", 1, A4))))
        sounding = np.flatnonzero(tape.read(first_frame, 0.5).any(axis=1))
        onsets = sounding[np.diff(sounding, prepend=-1000) > 100]
        client.wait_for("/status/voices", 0)
        errors.append(np.diff(onsets) - gaps_frames if len(onsets) == len(offsets_s) else None)
        print("errors in frames:", errors[-1])
        return errors[-1] is not None and np.median(np.abs(errors[-1])) <= 2

    # A busy machine stalls the server, and its frames then slip against the clock: one clean run is enough.
    wait_until(is_exact, "a run in which the spacing is exact")
    player.stop()


def test_subscribers_hear_of_nrpns_learnt_controllers_and_voices(studio):
    player, client, keyboard, _ = start_on_jack(studio)

    def wait_to_hear(*expected):
        wait_until(lambda: client.receive() == expected, expected)

    client.send("/learn", "filter/q")
    highest_q = client.listing("/list", "filter/q")[0][4]
    client.send("/subscribe")
    wait_to_hear("/status/voices", 0)
    keyboard.send(0xB0, 21, 100)
    wait_until(lambda: client.receive()[0].startswith("/bind/"), "the binding")
    keyboard.send(0xB0, 21, 127)
    wait_to_hear("/part/1/layer/1/filter/q", highest_q)
    keyboard.play(*((0, (0xB0, *pair)) for pair in [(99, 0), (98, 3), (6, 127), (38, 127)]))
    wait_to_hear("/part/1/pan", 1)
    keyboard.send(0x90, A4, 127)
    wait_to_hear("/status/voices", 1)
    player.stop()


def resident_kib(player):
    return int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{player.process.pid}/status").read_text())[1])


def test_a_flood_beside_midi_loses_no_note_off_and_no_last_value(studio):
    player, client, keyboard, tape = start_on_jack(studio)
    rate_hz, batch_size, count = 10000, 100, 50000
    is_over = threading.Event()

    def play_keys():
        while not is_over.wait(0.01):
            keyboard.play(*((40 * i, (0x90, 48 + i, 100)) for i in range(4)))
            keyboard.play(*((40 * i, (0x80, 48 + i, 0)) for i in range(4)))

    def batch(number):
        key, share = 60 + number % 24, number / (count // batch_size)
        faders = [message("/pan", 1 - share), message("/filter/cutoff", 1000 + number),
                  message("/norm/master/tempo", share), message("/part/*/volume", -6 * share)]
        return [message("/note_on", 1, key, 100), *faders * 24, faders[0], message("/note_off", 1, key),
                message("/filter/cutoff")]

    player_thread = threading.Thread(target=play_keys)
    player_thread.start()
    studio.callback(player_thread.join)
    studio.callback(is_over.set)
    start_s, answered, sizes_kib = time.monotonic(), 0, []
    for number in range(1, count // batch_size + 1):
        for packet in batch(number):
            client.socket.send(packet)
        # At most two batches are ever unanswered, which even the smallest usual socket buffer holds.
        while answered < number - 1:
            answered += 1
            assert client.receive() == ("/filter/cutoff", 1000 + answered)
        sizes_kib.append(resident_kib(player))
        time.sleep(max(0, start_s + number * batch_size / rate_hz - time.monotonic()))
    elapsed_s = time.monotonic() - start_s
    print(f"{count / elapsed_s:.0f} messages a second; {sizes_kib[100]} KiB, then {sizes_kib[-1]}")
    is_over.set()
    player_thread.join()

    assert client.receive() == ("/filter/cutoff", 1500)
    assert [client.get(path) for path in ("/pan", "/volume", "/norm/master/tempo")] == [0, -6, 1]
    client.wait_for("/status/voices", 0)
    tape.wait_for_silence()
    if not SANITIZED:  # The sanitizer is slow, and holds on to freed memory.
        assert elapsed_s < 2 * count / rate_hz and sizes_kib[-1] - sizes_kib[100] < 512
    client.send("/note_on", 1, A4, 127)
    tape.wait_for_sound()
    for channel in tape.listen(0.25).T:
        assert abs(rms_db(channel) - (LEVEL_DB - 6)) < 1.5
    player.stop()


def test_a_button_starts_and_stops_a_recording(studio):
    player, client, _, tape = start_on_jack(studio, "--record-dir", studio.folder)
    client.send("/record/start", "../take")
    assert "plain name" in client.refusal()
    client.send("/note_on", 1, A4, 127)
    tape.wait_for_sound()
    client.send("/record/start", "take", 1)
    client.send("/record/start", "take", 0)
    client.get("/pan")
    tape.listen(0.3)
    client.oscsend("/record/stop")
    tape.listen(3)
    player.stop()
    take = read_wav(studio.folder / "take.wav").samples
    assert 0.25 < len(take) / tape.rate_hz < 3
    assert abs(rms_db(take) - LEVEL_DB) < 0.5
