"""Plays through a private PipeWire, by JACK and by ALSA. `scripts/check-devices pipewire` runs it."""

import subprocess
import time

import pytest

from devices.studio import cpu_s, wait_until
from devices.sine import A4, A4_ON, assert_holds
from service.osc.client import start

CONFIG = """
context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false
                       default.clock.rate = RATE default.clock.quantum = QUANTUM
                       default.clock.min-quantum = QUANTUM }
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
context.modules = [
    { name = libpipewire-module-protocol-native } { name = libpipewire-module-metadata }
    { name = libpipewire-module-spa-node-factory } { name = libpipewire-module-client-node }
    { name = libpipewire-module-access } { name = libpipewire-module-adapter }
    { name = libpipewire-module-link-factory } ]
context.objects = [
    { factory = spa-node-factory
      args = { factory.name = support.node.driver node.name = clock priority.driver = 1 } }
    { factory = adapter
      args = { factory.name = support.null-audio-sink node.name = speakers media.class = Audio/Sink
               audio.position = [ FL FR ] adapter.auto-port-config = { mode = dsp position = preserve } } } ]
"""


def use_pipewire(studio):
    studio.wrapper = ["pw-jack"]
    studio.env |= {"JACK_DEFAULT_SERVER": "pipewire-0", "DBUS_SESSION_BUS_ADDRESS": "disabled:"}


def start_pipewire(studio, rate_hz, quantum=2048):
    use_pipewire(studio)
    config = studio.folder / "pipewire.conf"
    config.write_text(CONFIG.replace("RATE", str(rate_hz)).replace("QUANTUM", str(quantum)))
    studio.server_rate_hz = rate_hz
    studio.server = studio.spawn("pipewire", "-c", config, stderr=subprocess.DEVNULL)
    wait_until(lambda: studio.tool("jack_wait", "--check").strip() == "running", "PipeWire")


def test_it_waits_plays_lifts_a_lost_key_and_survives_a_restart(studio):
    use_pipewire(studio)
    player = studio.play("--audio", "jack")
    start_pipewire(studio, 48000)
    player.wait_for("Playing through JACK (speakers:playback_FL, speakers:playback_FR) at 48000 Hz")
    keyboard = studio.add_keyboard()
    studio.tool("jack_connect", "padloom:out_l", "keys-tape:left")
    studio.tool("jack_connect", "padloom:out_r", "keys-tape:right")
    player.wait_for("Listening to keys:out")
    keyboard.send(*A4_ON)
    keyboard.tape.wait_for_sound()
    assert_holds(keyboard.tape)

    studio.kill_server()
    keyboard.unplug()
    start_pipewire(studio, 44100)
    tape = studio.add_keyboard().tape
    wait_until(lambda: studio.connections("keys-tape:right") == ["padloom:out_r"], "the connections")
    assert not tape.listen(0.2).any()
    keyboard = studio.add_keyboard("other")
    player.wait_for("Listening to other:out")
    keyboard.send(0x90, A4 + 3, 127)
    tape.wait_for_sound()
    assert_holds(tape, A4 + 3)
    keyboard.unplug()
    tape.wait_for_silence()
    player.stop()
    print(player.log_path.read_text())


@pytest.mark.parametrize("quantum", [1024, 2048])
def test_the_alsa_plug_in_gets_a_buffer_that_fits_and_is_not_spun_on_when_the_server_stops(studio, quantum):
    start_pipewire(studio, 48000, quantum)
    studio.spawn("wireplumber", "-c", "policy.conf", stderr=subprocess.DEVNULL)
    studio.alsa_config.write_text("pcm.default { type pipewire playback_node speakers }\n")
    studio.preloads = []  # The plug-in locks and writes on the audio thread.
    player, client = start(studio, "--audio", "alsa", "--midi", "none")
    client.send("/note_on", 1, A4, 127)
    player.wait_for(f"kept underrunning, so its buffer is now {quantum // 32} ms")
    tape = studio.add_tape("deck", "speakers:monitor_FL", "speakers:monitor_FR")
    tape.listen(1.5)
    assert (tape.listen(1) == 0).mean() < 0.02
    assert_holds(tape)

    xruns = client.get("/status/xruns")
    studio.kill_server()
    before_s = cpu_s(player.process, "padloom-audio")
    time.sleep(2)
    assert cpu_s(player.process, "padloom-audio") - before_s < 0.2
    assert client.get("/status/xruns") - xruns <= 1
    player.wait_for("waiting for an output")
    player.stop()
    print(player.log_path.read_text())
