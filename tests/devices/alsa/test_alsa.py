"""Plays into a paced ALSA card, with MIDI from JACK, and measures what the card is given."""

import os
import time

import numpy as np
import pytest

from devices.fake_kernel import FakeKernel
from devices.studio import ADVICE
from devices.sine import A4, A4_OFF, A4_ON, assert_faded_out, assert_holds, assert_no_click
from service.osc.client import start as start_with_osc
from support.measure import cents, pitch_hz
from support.program import run


def hold_a_note(studio, *arguments, **card):
    studio.start_server()
    keyboard = studio.add_keyboard()
    tape = studio.add_card(**card)
    player = studio.play("--audio", "alsa:card", "--midi", "jack", *arguments)
    assert not tape.listen(0.02).any()
    keyboard.send(*A4_ON)
    tape.wait_for_sound()
    return player, keyboard, tape


@pytest.mark.parametrize("sample_format, channels, rate_hz", [
    ("FLOAT_LE", 2, 48000), ("S32_LE", 10, 96000), ("S24_LE", 2, 48000), ("S24_3LE", 4, 44100),
    ("S16_LE", 2, 44100)])
def test_a_note_is_right_on_a_card_with_one_format(studio, sample_format, channels, rate_hz):
    player, keyboard, tape = hold_a_note(studio, sample_format=sample_format, channels=channels,
                                         rate_hz=rate_hz)
    assert f"ALSA device 'card' ({sample_format}) at {rate_hz} Hz" in player.messages()[0]
    assert_holds(tape)
    assert not tape.listen(0.02)[:, 2:].any()
    keyboard.send(*A4_OFF)
    tape.wait_for_silence()
    player.stop()


def test_a_mono_card_plays(studio):
    player, _, tape = hold_a_note(studio, channels=1)
    assert abs(cents(pitch_hz(tape.listen(0.25), tape.rate_hz), 440)) < 1
    player.stop()


@pytest.mark.parametrize("block_frames", [100, 4096])
def test_a_signal_fades_the_note_out(studio, block_frames):
    player, _, tape = hold_a_note(studio, "--block", block_frames)
    assert f"{block_frames} frames a block." in player.messages()[0]
    start = tape.position()
    tape.listen(0.05)
    player.stop()
    assert_faded_out(tape, start)
    assert not np.fromfile(tape.path, "<f4")[-2 * 3 * block_frames:].any(), "closed with sound in the buffer"


@pytest.mark.parametrize("fault", ["underrun", "suspend"])
def test_the_note_goes_on_after_an_interruption(studio, fault):
    tape = studio.add_card()
    player, client = start_with_osc(studio, "--audio", "alsa:card", "--midi", "none")
    client.send("/part/1/transpose", 3)
    client.send("/note_on", 1, A4, 127)
    tape.wait_for_sound()
    start = tape.position()
    studio.break_card(fault)
    since_s = time.monotonic()
    assert_holds(tape, A4 + 3)
    assert time.monotonic() - since_s < 3
    assert_no_click(tape.read(start, 0.25))
    assert client.get("/status/xruns") == 1
    client.send("/note_off", 1, A4)
    tape.wait_for_silence()
    player.stop()


@pytest.mark.parametrize("card, buffers_ms, block_frames", [
    ({"quantum": 1024}, [32], 512), ({"quantum": 2048}, [32, 64], 1024),
    ({"quantum": 1024, "period_bytes": 2048}, [32], 256)])
def test_a_buffer_shorter_than_a_servers_quantum_grows_and_the_note_goes_on(studio, card, buffers_ms,
                                                                            block_frames):
    tape = studio.add_card(**card)
    player, client = start_with_osc(studio, "--audio", "alsa:card", "--midi", "none")
    client.send("/note_on", 1, A4, 127)
    player.wait_for("kept underrunning", len(buffers_ms))
    tape.wait_for_sound()
    xruns = client.get("/status/xruns")
    tape.listen(1)
    assert_holds(tape)
    assert client.get("/status/xruns") == xruns
    player.stop()
    assert len(player.messages()) == 3 + len(buffers_ms)
    assert player.messages()[-1] == (
        f"padloom: warning: ALSA device 'card' kept underrunning, so its buffer is now {buffers_ms[-1]} ms "
        f"instead of {buffers_ms[-1] // 2}, at {block_frames} frames a block")


def test_a_buffer_that_cannot_grow_is_reported_once(studio):
    tape = studio.add_card(quantum=2048, period_bytes=512)
    player = studio.play("--audio", "alsa:card", "--midi", "none")
    player.wait_for("keeps underrunning, even with its longest buffer, of 21 ms")
    tape.listen(0.8)
    player.stop()
    assert sum("keeps underrunning" in line for line in player.messages()) == 1


def add_converted_card(studio, sample_format, converter):
    """Defines hw: and plughw: as the card, and the converter's name as a plug-in over it."""
    tape = studio.add_card(sample_format=sample_format)
    devices = {"hw": "type empty slave.pcm card", "plughw": "type plug slave.pcm card", **converter}
    with studio.alsa_config.open("a") as config:
        for name, definition in devices.items():
            config.write(f"pcm.{name} {{ @args [ CARD DEV ] @args.CARD.type string @args.DEV.type integer\n"
                         f"  {definition} }}\n")
    return tape


IEC958 = {"sysdefault": "type iec958 slave { pcm card format IEC958_SUBFRAME_LE }"}


@pytest.mark.parametrize("device, advice", [
    ("hw:CARD=vc4hdmi0,DEV=0", "sysdefault:CARD=vc4hdmi0"), ("hw:1", "sysdefault:CARD=1"),
    ("plughw:vc4hdmi0,0", "sysdefault:CARD=vc4hdmi0"), ("card", "sysdefault:CARD=NAME"),
    ("hw:CARD=vc4hdmi0,DEV=3", "plughw:CARD=vc4hdmi0,DEV=3")])
def test_a_card_that_takes_only_iec958_gets_advice_that_leads_somewhere(studio, device, advice):
    add_converted_card(studio, "IEC958_SUBFRAME_LE", {"plughw": "type empty slave.pcm card"})
    player = studio.play("--audio", f"alsa:{device}")
    assert f"; try --audio alsa:{advice}. " in player.messages()[0]
    player.stop()


def test_auto_plays_through_a_card_that_takes_only_iec958(studio):
    FakeKernel(studio).set_card("vc4hdmi0", 0)
    tape = add_converted_card(studio, "IEC958_SUBFRAME_LE", IEC958)
    player, client = start_with_osc(studio)
    assert "through ALSA device 'sysdefault:CARD=vc4hdmi0'" in player.messages()[0]
    client.send("/note_on", 1, A4, 127)
    tape.wait_for_sound()
    assert_holds(tape)
    player.stop()


def test_auto_gives_the_converters_cause_and_no_circular_advice(studio):
    FakeKernel(studio).set_card("vc4hdmi0", 0)
    add_converted_card(studio, "IEC958_SUBFRAME_LE", {"sysdefault": "type empty slave.pcm card"})
    player = studio.play()
    assert "cannot open ALSA device 'sysdefault:CARD=vc4hdmi0'" in player.messages()[0]
    assert "; try" not in player.messages()[0]
    player.stop()


def test_auto_converts_for_a_cards_later_device(studio):
    FakeKernel(studio).set_card("Old", 3)
    add_converted_card(studio, "S16_BE", {})
    player = studio.play()
    assert "through ALSA device 'plughw:CARD=Old,DEV=3'" in player.messages()[0]
    player.stop()


def test_a_refusal_of_real_time_is_explained_once(studio):
    tape = studio.add_card()
    studio.wrapper = ["prlimit", "--rtprio=0", "--memlock=65536"]
    if os.geteuid() == 0:
        studio.wrapper += ["setpriv", "--securebits=+noroot", "--inh-caps=-all", "--ambient-caps=-all"]
    player = studio.play("--audio", "alsa:card")
    tape.listen(0.2)
    player.stop()
    assert player.log_path.read_text().count(ADVICE + "real-time priority or locked memory") == 1


def test_auto_falls_back_on_the_default_card_and_keeps_its_pace(studio):
    tape = studio.add_card("default", rate_hz=44100)
    probe = run("devices", "--probe", env=studio.env)
    assert probe.stdout + probe.stderr == ""
    start_s = time.monotonic()
    player = studio.play("--rate", 96000)
    assert "at 44100 Hz (96000 is not supported)" in player.messages()[0]
    tape.read(0, 0.5)
    assert time.monotonic() - start_s > 0.45
    player.stop()


def test_a_card_that_never_pushes_back_is_not_flooded(studio):
    raw = studio.folder / "sink.raw"
    with studio.alsa_config.open("a") as config:
        config.write(f'pcm.sink {{ type file slave.pcm null file "{raw}" }}\n')
    start_s = time.monotonic()
    player = studio.play("--audio", "alsa:sink")
    time.sleep(0.3)
    player.stop()
    assert 0 < raw.stat().st_size / 8 / 48000 < 1.5 + 1.2 * (time.monotonic() - start_s)


@pytest.mark.parametrize("device, card, cause", [
    ("other", {}, "ALSA knows no such name, so plugging in will not help; see 'padloom devices'"),
    ("card", {"rate_hz": 8000}, "it has no sample rate from 22050 to 192000 Hz")])
def test_the_wait_for_an_unusable_card_says_why(studio, device, card, cause):
    studio.add_card(**card)
    player = studio.play("--audio", f"alsa:{device}")
    assert f"cannot open ALSA device '{device}': {cause}." in player.messages()[0]
    player.stop()


def test_devices_lists_a_card_as_its_flag(studio):
    studio.add_card()
    result = run("devices", env=studio.env)
    assert "--audio alsa:card A paced card" in " ".join(result.stdout.split())
    assert "JACK: no JACK server is running" in result.stdout
    assert result.stderr == ""
