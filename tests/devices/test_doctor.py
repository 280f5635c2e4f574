"""Stages each fault that the doctor knows on a healthy machine, and reads the report."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from devices.fake_kernel import SOURCE
from devices.machine import GOVERNOR, SELF, UNPRIVILEGED, Machine
from devices.studio import Studio, wait_until
from service.osc.client import start
from service.web.served import UPGRADE, Connection, unbundle
from support.network import raise_loopback
from support.program import PADLOOM, SOURCE_ROOT, run

USB = ("--audio", "alsa:hw:CARD=USB")
JOIN_GROUP = "sudo usermod -aG audio $USER"
START_JACK = "jackd -d alsa -r 48000"
START_PIPEWIRE = "systemctl --user start pipewire wireplumber"
SMALL = ("--set", "pad/table_size=16384")

needs_namespaces = pytest.mark.skipif(not shutil.which("unshare"), reason="needs unshare")


@pytest.fixture
def machine(studio):
    return Machine(studio)


def test_a_healthy_machine_passes(machine):
    machine.hold_card(0, SELF)
    report = machine.doctor("--state", "state.ini", "--web", "0", "--oscquery", "0")
    report.assert_troubles()
    for words in ("No JACK, PipeWire or PulseAudio", "ALSA device 'default' (FLOAT_LE) at 48000 Hz",
                  "Scarlett 2i2 (USB). Padloom plays through it", "Keystation MIDI 1 is plugged in",
                  "Real-time priority and locked memory are allowed", "for this computer only",
                  "The state is kept in state.ini", "1 part is ready"):
        assert report.says(words), report.output
    assert report.output.endswith("Nothing was found that would stop the sound.\n")


def test_it_reads_the_configuration_and_the_flags_override_that(machine):
    config = machine.studio.folder / "padloom.conf"
    config.write_text("audio = null\nset = master/volume=-90\n")
    report = machine.doctor("--config", config)
    report.assert_troubles(("fault", "throws the sound away", "--audio auto"),
                           ("fault", "master volume", "--set master/volume=0"))
    assert report.output.endswith("2 faults stop the sound.\n")
    machine.doctor("--config", config, "--audio", "auto", "--set", "master/volume=0").assert_troubles()


# Cards

@pytest.mark.parametrize("holder, flags, command", [
    ("mpv", (), "kill 812"), ("mpv", USB, "kill 812"), ("padloom", USB, "sudo systemctl stop padloom"),
    ("pulseaudio", USB, "--audio auto"), ("pulseaudio", (), "sudo apt install libasound2-plugins"),
    ("pipewire", (), "sudo apt install pipewire-alsa"), ("jackd", (), START_JACK)])
def test_the_holder_of_a_card_is_named(machine, holder, flags, command):
    machine.studio.hide_card("default")
    machine.add_process(700, "wireplumber")
    machine.add_process(812, holder)
    machine.add_process(815, "audio-thread", leader=812)
    machine.hold_card(0, 815)
    machine.doctor(*flags).assert_troubles(("fault", f"2i2 is in use by {holder} (process 812)", command))


def test_a_name_cannot_drive_the_terminal(machine):
    machine.add_process(812, "\x1b[2Jmpv")
    machine.hold_card(0, 812)
    machine.doctor().assert_troubles(("advice", "in use by ?[2Jmpv", "kill 812"))


@pytest.mark.parametrize("flags, words, command", [
    (("--audio", "alsa:hw:CARD=Gone"), "'Gone' is not plugged in", "--audio alsa:hw:CARD=USB"),
    (("--audio", "alsa:hw:3"), "'3' is not plugged in", "--audio alsa:hw:CARD=USB"),
    (("--audio", "alsa:nonsense"), "ALSA knows no such name", "padloom devices"),
    ((), "Name the card", "--audio alsa:hw:CARD=USB")])
def test_a_missing_output_is_explained(machine, flags, words, command):
    machine.studio.hide_card("default")
    machine.doctor(*flags).assert_troubles(("fault", words, command))


def test_no_card_at_all(machine):
    machine.studio.hide_card("default")
    machine.write("proc/asound/cards", "--- no soundcards ---")
    machine.doctor().assert_troubles(("fault", "No sound card was found", ""))


def test_no_permission_for_the_devices(machine):
    machine.studio.hide_card("default")
    machine.remove_sequencer()
    machine.write("dev/snd/seq", "").chmod(0)
    (machine.root / "dev/snd/pcmC0D0p").chmod(0)
    machine.doctor().assert_troubles(("fault", "no permission to use Scarlett 2i2", JOIN_GROUP),
                                     ("fault", "no permission to use the ALSA sequencer", JOIN_GROUP))


def test_sound_that_goes_to_a_screen_by_itself(machine):
    machine.add_card(1, "vc4hdmi0", "vc4-hdmi-0")
    machine.hold_card(1, SELF)
    machine.doctor().assert_troubles(("advice", "goes to HDMI", "padloom devices"))


@pytest.mark.parametrize("elements, troubles", [
    (["Master Playback Switch=0 0"], [("fault", "Master control of Scarlett 2i2 is muted", "Master unmute")]),
    (["PCM Playback Volume=-100 -100"], [("fault", "turned right down", "PCM 70% unmute")]),
    (["Master Playback Switch=0 1", "PCM Playback Volume=-100 0"], []),
    (["Speaker Playback Switch=0 0", "Headphone Playback Switch=1 1"], []),
    (["Line Out Playback Switch=0 0"], [("fault", "Line Out control", "'Line Out' unmute")]),
    (["Master Playback Switch=1 1", "Speaker Playback Switch=0 0"],
     [("advice", "Speaker", "Speaker unmute")])])
def test_the_mixer_of_the_card_in_use(machine, elements, troubles):
    machine.set_mixer(0, *elements)
    machine.add_card(1, "Idle", "Unused")
    machine.set_mixer(1, "Master Playback Switch=0 0")
    machine.doctor(*USB).assert_troubles(*[(level, words, f"amixer -M -c USB sset {rest}")
                                           for level, words, rest in troubles])


# Servers

def test_a_muted_card_behind_a_server_is_only_advice(machine):
    machine.add_process(700, "pipewire")
    machine.set_mixer(0, "Master Playback Switch=0 0")
    machine.doctor().assert_troubles(("advice", "without WirePlumber", START_PIPEWIRE),
                                     ("advice", "muted", "amixer -M -c USB sset Master unmute"))


@pytest.mark.parametrize("name, server, command", [
    ("pipewire-0", "PipeWire", START_PIPEWIRE),
    ("pulse/native", "PulseAudio", "systemctl --user start pulseaudio")])
def test_a_server_that_waits_for_its_first_client_is_left_asleep(machine, monkeypatch, name, server, command):
    monkeypatch.chdir(machine.studio.folder)
    os.mkdir("pulse")
    with socket.socket(socket.AF_UNIX) as waiting:
        waiting.bind(name)
        report = machine.doctor()
        report.assert_troubles(("advice", f"{server} is set up, but is not running", command))
        assert report.says(f"not tried, as that would start {server}") and not machine.tape.path.exists()
        assert machine.doctor(*USB).says("The sound goes to") and machine.tape.path.exists()


def test_jack_is_wanted_but_not_running(machine):
    machine.doctor("--audio", "jack").assert_troubles(("fault", "no JACK server is running", START_JACK))
    machine.doctor("--midi", "jack").assert_troubles(("fault", "listens only to JACK", "--midi auto"))
    machine.add_process(700, "pipewire")
    machine.add_process(701, "wireplumber")
    machine.doctor("--part-outputs", 2).assert_troubles(("fault", "need JACK", "pw-jack padloom"))


def test_a_jack_server_and_its_keyboards(machine):
    machine.studio.start_server()
    machine.remove_sequencer()
    machine.doctor().assert_troubles(("advice", "JACK needs a bridge", "a2jmidid -e"))
    machine.studio.add_midi_ports("firewire", "keys")
    ports = machine.studio.tool("jack_lsp", "-c")
    report = machine.doctor()
    report.assert_troubles()
    assert report.says("JACK is running") and report.says("firewire:keys is plugged in")
    assert machine.studio.tool("jack_lsp", "-c") == ports
    machine.add_process(700, "jackd")
    machine.hold_card(0, 700)
    machine.set_mixer(0, "Master Playback Switch=0 0")
    machine.doctor().assert_troubles(("fault", "muted", "amixer -M -c USB sset Master unmute"))


@pytest.mark.parametrize("server, words, command", [
    ({"playback_ports": 0}, "no way to the speakers",
     "jack_connect padloom:out_l system:playback_1; jack_connect padloom:out_r system:playback_2"),
    ({"rate_hz": 8000}, "JACK runs at 8000 Hz", START_JACK)])
def test_a_jack_server_that_is_of_no_use(machine, server, words, command):
    machine.studio.start_server(**server)
    machine.doctor("--audio", "jack").assert_troubles(("fault", words, command))


# Keyboards

def test_keyboards_that_are_not_heard(machine):
    machine.doctor("--midi", "none").assert_troubles(("advice", "MIDI input is off", "--midi auto"))
    machine.doctor("--no-connect").assert_troubles(("advice", "leave out '--no-connect'", ""))
    machine.kernel.set_ports()
    machine.add_process(812, "amidi", "/dev/snd/midiC1D0")
    machine.doctor().assert_troubles(("advice", "No keyboard was found", ""),
                                     ("advice", "amidi (process 812) has a MIDI device", "kill 812"))
    machine.remove_sequencer()
    machine.doctor().assert_troubles(("fault", "sequencer is missing", "sudo modprobe snd-seq"))


# The computer

def test_limits_on_real_time(machine):
    def command(line):
        return f"echo '@audio - {line}' | sudo tee -a /etc/security/limits.d/audio.conf; {JOIN_GROUP}"

    machine.set_limits(0, 8388608)
    machine.doctor().assert_troubles(("advice", "real-time priority", command("rtprio 95")),
                                     ("advice", "lock its memory", command("memlock unlimited")))
    machine.add_process(SELF, "padloom", capabilities=1 << 23 | 1 << 24)
    machine.doctor().assert_troubles()


def test_a_governor_that_saves_power(machine):
    machine.write(GOVERNOR.format(1), "ondemand")
    machine.write(GOVERNOR.format(2), "ondemand")
    machine.doctor().assert_troubles(
        ("advice", "governor is 'ondemand'", f"echo performance | sudo tee /{GOVERNOR.format('*')}"))


@pytest.mark.parametrize("flags, troubles", [
    ("0", []), ("50005", ["voltage is too low"]), ("50000", ["voltage has been too low"]),
    ("60006", ["is too hot"]), ("d0000", ["voltage has been too low", "has been too hot"])])
def test_a_pi_that_is_throttled(machine, flags, troubles):
    machine.write("sys/devices/platform/soc/soc:firmware/get_throttled", flags)
    machine.doctor().assert_troubles(*[("advice", words, "") for words in troubles])


def test_a_pi_with_only_the_voltage_sensor(machine):
    machine.write("sys/class/hwmon/hwmon1/name", "rpi_volt")
    machine.write("sys/class/hwmon/hwmon1/in0_lcrit_alarm", "1")
    machine.doctor().assert_troubles(("advice", "voltage is too low", ""))


# Ports, in a network of their own, where the usual numbers are free

HOLD_PORTS = """import socket, subprocess, sys
from support.network import raise_loopback
raise_loopback()
osc = socket.socket(type=socket.SOCK_DGRAM)
osc.bind(("127.0.0.1", 7770))
held = [socket.create_server(("127.0.0.1", port)) for port in (7771, 7782)]
sys.exit(subprocess.call(sys.argv[1:]))"""


@needs_namespaces
@pytest.mark.parametrize("flags, troubles", [
    ("", [("advice", "taken by sclang (process 812). Padloom plays without it", "--osc 127.0.0.1:7780")]),
    ("--osc 7770", [("fault", "taken by sclang (process 812). Padloom will not start", "--osc 7780")]),
    ("--osc 7771 --web 0.0.0.0:7771", [("fault", "taken by nginx (process 813)", "--web 0.0.0.0:7785")]),
    ("--osc off --oscquery 7782", [("fault", "taken by another program", "--oscquery 7781")]),
    ("--osc off --oscquery 7772 --web 7772", [("fault", "have the same port", "--web 7785")]),
    ("--osc off --web 80", [("fault", "below 1024", "--web 7785")]),
    ("--osc 192.0.2.1:9000", [("fault", "not an address of this computer", "--osc 0.0.0.0:9000")])])
def test_a_port_that_cannot_be_had(machine, flags, troubles):
    machine.list_socket("udp", 7770, 4001)
    machine.list_socket("tcp6", 7771, 4002)
    machine.add_process(811, "bystander", "socket:[40011]")
    machine.add_process(812, "sclang", "/dev/null", "socket:[4001]")
    machine.add_process(813, "nginx", "socket:[4002]")
    machine.studio.env["PYTHONPATH"] = str(SOURCE_ROOT / "tests")
    wrapper = ["unshare", "-rn", sys.executable, "-B", "-c", HOLD_PORTS, *UNPRIVILEGED]
    machine.doctor(*flags.split(), osc=(), wrapper=wrapper).assert_troubles(*troubles)


# Settings and files

@pytest.mark.parametrize("setting, words, cure", [
    ("master/volume=-90", "master volume is turned right down", "master/volume=0"),
    ("part/1/enabled=off", "Part 1 is silent: it is muted", "part/1/enabled=on"),
    ("part/1/volume=-60", "its volume", "part/1/volume=0"),
    ("patch/volume=-90", "its patch's volume", "part/1/patch/volume=0"),
    ("mute=on", "every layer", "part/1/layer/1/mute=off --set part/1/layer/1/amp/volume=0"),
    ("amp/volume=-90", "every layer", "part/1/layer/1/mute=off --set part/1/layer/1/amp/volume=0"),
    ("key_low=70 --set key_high=60", "lowest key", "part/1/key_low=0 --set part/1/key_high=127"),
    ("velocity_low=70 --set velocity_high=60", "lowest velocity",
     "part/1/velocity_low=1 --set part/1/velocity_high=127")])
def test_a_setting_that_silences_is_named_and_the_remedy_cures_it(machine, setting, words, cure):
    flags = ["--patch", machine.studio.patch, "--set", *setting.split()]
    machine.doctor(*flags).assert_troubles(("fault", words, f"--set {cure}"))
    machine.doctor(*flags, "--set", *cure.split()).assert_troubles()


def test_silence_that_may_be_meant_is_no_fault(machine):
    machine.doctor("--set", "part/3/enabled=off").assert_troubles(
        ("advice", "Part 3 is silent", "--set part/3/enabled=on"))
    machine.studio.patch.write_text("[amp]\nvolume = -90\n[route/1]\nsource = velocity\n"
                                    "target = amp/volume\namount = 90\n")
    machine.doctor("--patch", machine.studio.patch).assert_troubles()


def test_a_missing_or_broken_patch(machine):
    machine.doctor("--patch", "no-such-sound").assert_troubles(("fault", "no-such-sound", "padloom patches"))
    machine.studio.patch.write_text("[filter]\ncutoff = loud\n")
    machine.doctor("--patch", "sine.ini").assert_troubles(("fault", "sine.ini:2:", "padloom patches"))


def test_files_that_cannot_be_read_or_written(machine):
    folder = machine.studio.folder
    (folder / "Ann's gigs").mkdir(0o500)
    cure = "chmod u+rwx 'Ann'\\''s gigs'"
    machine.doctor("--state", "Ann's gigs/new/state.ini").assert_troubles(
        ("advice", "edits will be lost", cure))
    machine.doctor("--record", "Ann's gigs/a.wav").assert_troubles(("fault", "cannot record", cure))
    machine.doctor("--record", "new/a.wav").assert_troubles(("fault", "cannot record", "mkdir -p new"))
    machine.doctor("--record", "a.mp3").assert_troubles(("fault", ".wav or .flac", ""))
    machine.doctor("--state", "root").assert_troubles(("fault", "an ordinary file", "padloom patches"))
    (folder / "state.ini").write_text("[master]\nvolume = ")
    report = machine.doctor("--state", "state.ini")
    assert report.says("is damaged, and will be set aside") and "FAULT" not in report.output
    (folder / "state.ini").chmod(0)
    assert machine.doctor("--state", "state.ini").says("no permission to read the state")


@needs_namespaces
@pytest.mark.parametrize("script, words, command", [
    ("mount -t tmpfs -o size=4k none disk && echo > disk/filler", "No space left", "df -h disk"),
    ("mount -t tmpfs -o ro none disk", "Read-only", "--state ~/padloom-state.ini")])
def test_a_disk_that_is_full_or_read_only(machine, script, words, command):
    (machine.studio.folder / "disk").mkdir()
    wrapper = ["unshare", "-rm", "sh", "-c", f'{script} && exec "$@"', "sh"]
    machine.doctor("--state", "disk/state.ini", wrapper=wrapper).assert_troubles(("advice", words, command))


def leave_a_state(machine, *edits):
    """Returns the flags that it was played with."""
    flags = ("--state", machine.studio.folder / "state.ini", "--audio", "alsa:default")
    player, client = start(machine.studio, *flags)
    for edit in edits:
        client.send(*edit)
    client.send("/devices")
    while b"playing" not in client.socket.recv(1 << 16):
        client.send("/devices")
    player.stop()
    return ("--patch", machine.studio.patch, *SMALL, *flags)


def test_what_the_state_remembers_is_checked(machine):
    machine.studio.add_card("other")
    flags = leave_a_state(machine, ("/master/volume", -90), ("/devices/keyboard", "Keystation MIDI 1", 0),
                          ("/devices/output", "alsa:other"))
    machine.studio.hide_card("other")
    machine.doctor(*flags).assert_troubles(
        ("fault", "ALSA device 'other'", "padloom devices"), ("advice", "chosen on the panel", ""),
        ("fault", "Keystation MIDI 1 is switched off", ""),
        ("fault", "master volume", "--set master/volume=0"))
    machine.kernel.set_ports((24, 0, SOURCE, "Keystation/Keystation MIDI 1"), (28, 0, SOURCE, "Pads/Pads"))
    machine.doctor(*flags, *USB, "--set", "master/volume=0").assert_troubles(("advice", "switched off", ""))


def test_it_changes_nothing(machine):
    def snapshot():
        paths = [folder, *folder.rglob("*")]
        return {path: (path.lstat().st_mtime_ns, path.lstat().st_ctime_ns, path.lstat().st_size)
                for path in paths if path != machine.tape.path}  # Opening the made-up card empties its tape.

    folder = machine.studio.folder
    flags = leave_a_state(machine, ("/filter/cutoff", 500))
    (folder / "state.ini.lock").unlink()
    (folder / "state.ini.tmp").write_text("left by a crash")
    (folder / "damaged.ini").write_text("[master]\nvolume = ")
    (folder / "~").mkdir()
    shutil.copy(folder / "state.ini", folder / "~/stray.ini")
    (folder / "gig.ini").write_text("[song/1]\nname = One\npatch = soft-keys\n")
    before = snapshot()
    for more in ((), ("--patch", "soft-keys"), ("--setlist", "gig.ini"), ("--state", "damaged.ini"),
                 ("--state=~/stray.ini",), ("--state", "new/state.ini", "--record", "a.wav", "--web", "0")):
        assert "FAULT" not in (output := machine.doctor(*flags, *more).output), output
    assert snapshot() == before
    assert machine.tape.position() == 0


@needs_namespaces
def test_it_leaves_nothing_in_shared_memory(machine):
    script = 'mount -t tmpfs none /dev/shm && "$@" && ls -A /dev/shm >&2'
    machine.doctor(wrapper=["unshare", "-rm", "sh", "-c", script, "sh"]).assert_troubles()


# While Padloom plays

def receive_report(receive):
    messages = receive()
    while messages[-1][0] != "/doctor/end":
        messages += receive()
    assert messages[-1][1] == len(messages) - 1
    return [item[1:] for item in messages[:-1]]


def report_to(client):
    return receive_report(lambda: unbundle(client.socket.recv(1 << 16)))


def troubles_of(client):
    client.send("/doctor")
    return [(level, text, command) for level, _, text, _, command in report_to(client) if level != "ok"]


def test_a_running_padloom_is_not_its_own_obstacle(machine):
    state = machine.studio.folder / "state.ini"
    machine.hold_card(0, SELF)
    player, client = start(machine.studio, *USB, "--state", state)
    assert troubles_of(client) == []

    machine.add_process(500, "padloom", f"{state.resolve()}.lock", "socket:[4001]")
    machine.list_socket("udp", client.port, 4001)
    machine.hold_card(0, 500)
    wait_until(state.exists, "the state")
    report = machine.doctor(*USB, "--state", state, osc=("--osc", client.port))
    report.assert_troubles(("advice", "already playing with this state (process 500)", ""))
    assert report.says("the running Padloom has it open") and report.says("Padloom plays through it")
    player.stop()


def test_an_osc_client_hears_of_faults_as_they_arise(machine):
    player, client = start(machine.studio, *USB)
    machine.studio.break_card("underrun")
    client.wait_for("/status/xruns", 1)
    client.send("/part/1/enabled", 0)
    machine.add_process(812, "mpv")
    machine.hold_card(0, 812)
    machine.studio.hide_card("default")
    machine.studio.break_card("unplug")
    wait_until(lambda: len(troubles_of(client)) == 3, "the loss of the card")
    output, part, dropouts = troubles_of(client)
    assert output[0] == "fault" and "in use by mpv" in output[1] and output[2] == "kill 812"
    assert part == ("fault", "Part 1 is silent: it is muted.", "--set part/1/enabled=on")
    assert dropouts[0] == "advice" and "Dropouts" in dropouts[1]
    player.stop()


def start_while_the_usual_port_is_taken(folder):
    """Runs in a network of its own. With OSC off, only the panel can ask."""
    def network_lines():
        panel.send("/doctor")
        return [item[:3:2] for item in receive_report(panel.receive) if item[1] == "Network"]

    raise_loopback()
    with Studio(Path(folder)) as studio, socket.socket(type=socket.SOCK_DGRAM) as holder:
        studio.env["PADLOOM_SYSTEM_ROOT"] = folder
        holder.bind(("127.0.0.1", 7770))
        process = studio.spawn(PADLOOM, "--audio", "null", "--web", 7771, *SMALL, stderr=subprocess.PIPE)
        assert any("The panel is at" in line for line in process.stderr)
        served = SimpleNamespace(host="127.0.0.1", port=7771, studio=studio)
        panel = Connection(served, "/osc", "GET", UPGRADE)
        (level, text), own_port = network_lines()
        assert level == "advice" and "the port is taken" in text
        assert own_port == ("ok", "The panel is at 127.0.0.1:7771, for this computer only.")
        holder.close()
        assert network_lines()[0] == ("advice", "OSC is off, as its port was taken when Padloom started.")


@needs_namespaces
def test_the_panel_hears_why_osc_is_off(tmp_path):
    name = start_while_the_usual_port_is_taken.__name__
    script = f"import sys, devices.test_doctor as tests; tests.{name}(sys.argv[1])"
    run("-rn", sys.executable, "-B", "-c", script, tmp_path, program="unshare",
        env={"PYTHONPATH": str(SOURCE_ROOT / "tests")})


def test_voices_that_were_shed_are_told_of(machine):
    player, client = start(machine.studio, *USB, "--set", "master/max_load=0.000001")
    for key in range(60, 78):
        client.send("/note_on", 1, key, 100)
    wait_until(lambda: client.get("/status/shed") > 0, "a voice to be shed")
    [(level, text, _)] = troubles_of(client)
    assert level == "advice" and "could not keep up" in text
    player.stop()


def test_the_control_thread_goes_on_while_a_check_hangs(machine):
    governor = machine.root / GOVERNOR.format(0)
    governor.unlink()
    os.mkfifo(governor)
    player, client = start(machine.studio, *USB)
    for _ in range(17):
        client.send("/doctor")
    assert "waiting for the report already" in client.refusal()
    with governor.open("w") as slow:
        assert client.get("/patch/name") == "Test Sine"
        slow.write("powersave\n")
    for _ in range(16):
        assert any("'powersave'" in item[2] for item in report_to(client))
    player.stop()
