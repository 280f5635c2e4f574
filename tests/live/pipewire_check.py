"""Plays through a private PipeWire server under pw-jack. `scripts/check-devices pipewire` runs it."""

import subprocess

from live.rig import wait_until
from live.sine import A4, A4_ON, assert_holds

CONFIG = """
context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false
                       default.clock.rate = RATE default.clock.quantum = 2048
                       default.clock.min-quantum = 2048 }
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


def start_pipewire(studio, rate_hz):
    config = studio.folder / "pipewire.conf"
    config.write_text(CONFIG.replace("RATE", str(rate_hz)))
    studio.server_rate_hz = rate_hz
    studio.server = studio.spawn("pipewire", "-c", config, stderr=subprocess.DEVNULL)
    wait_until(lambda: studio.tool("jack_wait", "--check").strip() == "running", "PipeWire")


def test_it_waits_plays_lifts_a_lost_key_and_survives_a_restart(studio):
    studio.wrapper = ["pw-jack"]
    studio.env["JACK_DEFAULT_SERVER"] = "pipewire-0"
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
