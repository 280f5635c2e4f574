"""A private studio for one test: a JACK server, a sound card, a keyboard and a running padloom."""

import contextlib
import fcntl
import os
import select
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from support.program import PADLOOM, SANITIZED

TOOLS_BUILD = PADLOOM.parents[2] / "tests/devices"
TRAP = {} if SANITIZED else {"LD_PRELOAD": str(TOOLS_BUILD / "librealtime_trap.so")}
SERVER_NAME = "padloom-live-test"
PATIENCE_S = 30
ADVICE = "padloom: warning: playing without "
SINE_PATCH = "[patch]\nname = Test Sine\n[pad]\nbandwidth = 0.1\n[amp_env]\nattack = 0.005\nrelease = 0.05\n"

# ALSA's name: bytes a sample, NumPy's type, full scale.
FORMATS = {
    "FLOAT_LE": (4, "<f4", 1),
    "S32_LE": (4, "<i4", 2 ** 31),
    "S24_LE": (4, "<i4", 2 ** 23),
    "S24_3LE": (3, "<i4", 2 ** 31),
    "S16_LE": (2, "<i2", 2 ** 15),
    "S16_BE": (2, ">i2", 2 ** 15),
    "IEC958_SUBFRAME_LE": (4, "<i4", 2 ** 31),
}


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.005)


class Tape:
    """A file of raw samples that another process is writing."""

    def __init__(self, path, rate_hz, sample_format="FLOAT_LE", channels=2):
        self.path, self.rate_hz, self.channels = path, rate_hz, channels
        self.sample_bytes, self.dtype, self.full_scale = FORMATS[sample_format]
        self.is_iec958 = sample_format.startswith("IEC958")

    def position(self):
        return self.path.stat().st_size // (self.sample_bytes * self.channels)

    def read(self, start, length_s):
        """Waits until that stretch is recorded. Returns a column for each channel."""
        frames = round(length_s * self.rate_hz)
        wait_until(lambda: self.position() >= start + frames, "the recording")
        frame_bytes = self.sample_bytes * self.channels
        data = np.fromfile(self.path, np.uint8, frames * frame_bytes, offset=start * frame_bytes)
        if self.sample_bytes == 3:
            data = np.pad(data.reshape(-1, 3), ((0, 0), (1, 0)))
        if self.is_iec958:  # The sample is in bits 4 to 27.
            data = data.view("<u4") >> 4 << 8
        return data.view(self.dtype).reshape(frames, self.channels) / self.full_scale

    def listen(self, length_s):
        return self.read(self.position(), length_s)

    def wait_for_sound(self):
        wait_until(lambda: np.max(np.abs(self.listen(0.02))) > 0.01, "sound")
        self.listen(0.05)

    def wait_for_silence(self):
        wait_until(lambda: not self.listen(0.02).any(), "silence")


def cpu_s(process, thread=None):
    folder = Path(f"/proc/{process.pid}")
    if thread:
        folder = next(task for task in folder.glob("task/*") if (task / "comm").read_text().strip() == thread)
    ticks = (folder / "stat").read_text().split()[13:15]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def _read_line(process):
    assert select.select([process.stdout], [], [], PATIENCE_S)[0], f"{process.args[0]} does not answer"
    return process.stdout.readline().strip()


class Keyboard:
    """A running jack_keyboard."""

    def __init__(self, process, tape):
        self.process, self.tape = process, tape
        assert _read_line(process) == "ready"

    def begin(self, *events):
        print(*(f"{frame}:{bytes(message).hex()}" for frame, message in events), file=self.process.stdin,
              flush=True)

    def play(self, *events):
        """Sends (frame, bytes) events. Returns the frame of the tape from which their frames count."""
        self.begin(*events)
        return int(_read_line(self.process))

    def send(self, *message):
        return self.play((0, message))

    def unplug(self):
        _end(self.process)


class Player:
    """A running `padloom play`."""

    def __init__(self, process, log_path, trapped):
        self.process, self.log_path, self.trapped = process, log_path, trapped
        wait_until(lambda: len(self.messages()) >= 2 or process.poll() is not None, "padloom to start")
        assert process.poll() is None, self.log_path.read_text()

    def messages(self):
        """Without the advice on real time, which depends on the machine."""
        lines = self.log_path.read_text().split("\n")[:-1]
        return [line for line in lines if not line.startswith(("trap: ", ADVICE))]

    def wait_for(self, text, count=1):
        wait_until(lambda: self.log_path.read_text().count(text) >= count, f"'{text}'")

    def wait(self, status):
        """Checks the exit status, and that the audio thread was watched and kept its rules."""
        assert self.process.wait(PATIENCE_S) == status, (self.process.returncode, self.log_path.read_text())
        traps = {line for line in self.log_path.read_text().splitlines() if line.startswith("trap: ")}
        assert traps == ({"trap: armed"} if self.trapped else set()), traps

    def stop(self, signal_number=signal.SIGTERM):
        self.process.send_signal(signal_number)
        self.wait(0)


def _end(process):
    """A JACK client that leaves without closing holds up a synchronous server, so ask nicely first."""
    with process:
        if process.stdin:
            process.stdin.close()
        else:
            process.terminate()
        try:
            process.wait(PATIENCE_S)
        except subprocess.TimeoutExpired:
            process.kill()


class Studio(contextlib.ExitStack):
    """Its environment hides the machine's own servers, cards and sequencer."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.patch = folder / "sine.ini"
        self.patch.write_text(SINE_PATCH)
        self.alsa_config = folder / "asound.conf"
        self.alsa_config.write_text("pcm.null { type null }\n")
        self.env = {"JACK_DEFAULT_SERVER": SERVER_NAME + "-absent", "ALSA_CONFIG_PATH": str(self.alsa_config),
                    "JACK_NO_AUDIO_RESERVATION": "1", "HOME": str(folder),
                    "XDG_DATA_HOME": str(folder / "data"), "XDG_RUNTIME_DIR": str(folder),
                    "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder / 'bus'}"}
        self.wrapper = []  # Every command's first words.
        self.preloads = list(TRAP.values())  # For padloom.
        self.card_count = 0
        self.server = self.server_rate_hz = None

    def spawn(self, *command, env=None, **options):
        process = subprocess.Popen([*self.wrapper, *map(str, command)], encoding="utf-8",
                                   env={**os.environ, **self.env, **(env or {})}, **options)
        self.callback(_end, process)
        return process

    def tool(self, *command):
        return subprocess.run([*self.wrapper, *map(str, command)], env={**os.environ, **self.env}, check=True,
                              timeout=PATIENCE_S, capture_output=True, encoding="utf-8").stdout

    def claim_server(self):
        """JACK names a client's socket without regard to the server, so tests take turns."""
        if self.env["JACK_DEFAULT_SERVER"] == SERVER_NAME:
            return
        lock = self.enter_context(open(Path(tempfile.gettempdir(), f"{SERVER_NAME}-{os.getuid()}.lock"), "w"))
        fcntl.flock(lock, fcntl.LOCK_EX)
        self.env["JACK_DEFAULT_SERVER"] = SERVER_NAME

    def start_server(self, rate_hz=48000, playback_ports=2):
        self.claim_server()
        self.server_rate_hz = rate_hz
        # A synchronous server waits for late clients, so a recording has no gaps on a busy machine.
        self.server = self.spawn("jackd", "-n", SERVER_NAME, "--no-realtime", "--sync", "--timeout", 500,
                                 "-d", "dummy", "-r", rate_hz, "-p", 256, "-P", playback_ports,
                                 stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_until(lambda: self.tool("jack_wait", "--check").strip() == "running", "jackd")

    def kill_server(self, signal_number=signal.SIGKILL):
        self.server.send_signal(signal_number)
        self.server.wait(PATIENCE_S)

    def connections(self, port):
        return [line.strip() for line in self.tool("jack_lsp", "-c", port).splitlines()[1:]]

    def add_card(self, name="card", sample_format="FLOAT_LE", channels=2, rate_hz=48000, quantum=0,
                 period_bytes=0):
        """A name that is used again gives that card new properties, from when it is next opened."""
        self.card_count += 1
        tape = Tape(self.folder / f"{name}-{self.card_count}.raw", rate_hz, sample_format, channels)
        with self.alsa_config.open("a") as config:
            config.write(f'pcm_type.paced.lib "{TOOLS_BUILD}/libasound_module_pcm_paced.so"\n'
                         f'pcm.{name} {{ type paced file "{tape.path}" fault "{self.folder}/fault"\n'
                         f'  format {sample_format} channels {channels} rate {rate_hz} absent 0\n'
                         f'  quantum {quantum} period_bytes {period_bytes}\n'
                         f'  hint.description "A paced card" }}\n')
        return tape

    def hide_card(self, name="card"):
        with self.alsa_config.open("a") as config:
            config.write(f"pcm.{name}.absent 1\n")

    def break_card(self, fault):
        path = self.folder / "fault"
        path.write_text({"underrun": "x", "suspend": "z", "unplug": "u", "stall": "s", "wake": "w",
                         "server gone": "g"}[fault])
        wait_until(lambda: not path.exists(), "the card to fail")

    def add_keyboard(self, name="keys", **options):
        tape = Tape(self.folder / f"{name}.raw", self.server_rate_hz)
        return Keyboard(self.spawn(TOOLS_BUILD / "jack_keyboard", name, tape.path, stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, **options), tape)

    def add_tape(self, name, left_port, right_port):
        tape = self.add_keyboard(name).tape
        self.tool("jack_connect", left_port, f"{name}-tape:left")
        self.tool("jack_connect", right_port, f"{name}-tape:right")
        return tape

    def _start_client(self, program, *arguments):
        process = self.spawn(TOOLS_BUILD / program, *arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert _read_line(process) == "ready"
        return process

    def add_conductor(self, tempo_bpm, *meter_change):
        """Rolls the transport at this tempo, until the input of the process that it returns is closed."""
        return self._start_client("jack_conductor", tempo_bpm, *meter_change)

    def add_midi_ports(self, client, *ports):
        """Each is NAME or NAME=ALIAS. Returns their full names."""
        self._start_client("jack_ports", client, *ports)
        return [f"{client}:{port.split('=')[0]}" for port in ports]

    def play(self, *arguments):
        """Starts padloom on the sine patch, under the real-time trap."""
        log_path = self.folder / "padloom.log"
        with log_path.open("w") as log:
            process = self.spawn(PADLOOM, "--patch", self.patch, "--osc", "off", *arguments, stderr=log,
                                 env={"LD_PRELOAD": ":".join(map(str, self.preloads))})
        return Player(process, log_path, trapped=TRAP.get("LD_PRELOAD") in self.preloads)
