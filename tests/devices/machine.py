"""Gives a studio a made-up /proc, /sys and /dev, which the doctor reads in place of this computer's."""

import os
import re
import subprocess
from collections import namedtuple

from devices.fake_kernel import SOURCE, FakeKernel
from devices.studio import PATIENCE_S
from support.program import PADLOOM

SELF = 100
GOVERNOR = "sys/devices/system/cpu/cpu{}/cpufreq/scaling_governor"

# Root, too, is then held to a file's permissions.
UNPRIVILEGED = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]

Finding = namedtuple("Finding", "level topic text command")


class Report:
    def __init__(self, output):
        self.output = output
        entries = re.findall(r"^(ok|advice|FAULT) +(.{15})(.*(?:\n {23}\S.*)*)(?:\n {27}(.*))?", output, re.M)
        self.findings = [Finding(level.lower(), topic.strip(), " ".join(text.split()), command)
                         for level, topic, text, command in entries]
        self.troubles = [finding for finding in self.findings if finding.level != "ok"]

    def says(self, words):
        return any(words in finding.text for finding in self.findings)

    def assert_troubles(self, *expected):
        """Each is a level, words of the text or the remedy, and the whole command. There are no others."""
        assert [(each.level, each.command) for each in self.troubles] == [
            (level, command) for level, _, command in expected], self.output
        for finding, (_, words, _) in zip(self.troubles, expected):
            assert words in finding.text, self.output


class Machine:
    """It starts healthy, with a keyboard, and the card USB as ALSA's default."""

    def __init__(self, studio):
        self.studio, self.root = studio, studio.folder / "root"
        self.kernel = FakeKernel(studio)
        self.kernel.set_ports((24, 0, SOURCE, "Keystation/Keystation MIDI 1"))
        studio.env["PADLOOM_SYSTEM_ROOT"] = str(self.root)
        self.add_process(SELF, "padloom")
        (self.root / "proc/self").symlink_to(str(SELF))
        self.set_limits(95, "unlimited")
        self.write(GOVERNOR.format(0), "performance")
        self.cards = []
        self.add_card(0, "USB", "Scarlett 2i2")
        self.tape = studio.add_card("default")
        with studio.alsa_config.open("a") as config:
            config.write('pcm.hw { @args [ CARD DEV ] @args.CARD.type string @args.DEV.type integer\n'
                         '  type empty slave.pcm "default" }\n')

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n")
        return path

    def add_process(self, number, name, *open_files, leader=None, capabilities=0):
        self.write(f"proc/{number}/comm", name)
        self.write(f"proc/{number}/status", f"Name:\t{name}\nTgid:\t{leader or number}\n"
                                            f"CapEff:\t{capabilities:016x}")
        for descriptor, target in enumerate(open_files, 3):
            (self.root / f"proc/{number}/fd").mkdir(exist_ok=True)
            (self.root / f"proc/{number}/fd/{descriptor}").symlink_to(target)

    def set_limits(self, priority, locked_bytes, process=SELF):
        self.write(f"proc/{process}/limits",
                   f"Max locked memory         {locked_bytes:<21}{locked_bytes:<21}bytes\n"
                   f"Max realtime priority     {priority:<21}{priority:<21}")

    def add_card(self, number, card_id, name):
        self.cards.append(f"{number:2} [{card_id:15}]: USB-Audio - {name}\n{'':22}{name} at usb-1")
        self.write("proc/asound/cards", "\n".join(self.cards))
        self.write(f"proc/asound/card{number}/pcm0p/sub0/status", "closed")
        self.write(f"dev/snd/pcmC{number}D0p", "")
        self.set_mixer(number, "Master Playback Switch=1 1", "Master Playback Volume=-20 -20")

    def hold_card(self, number, thread):
        self.write(f"proc/asound/card{number}/pcm0p/sub0/status", f"state: RUNNING\nowner_pid   : {thread}")

    def set_mixer(self, number, *elements):
        """Volumes go down to -100."""
        self.write(f"dev/snd/controlC{number}", "\n".join(elements))

    def remove_sequencer(self):
        (self.kernel.folder / "events").unlink()

    def list_socket(self, protocol, port, inode):
        state = "0A" if protocol.startswith("tcp") else "07"
        self.write(f"proc/net/{protocol}", "  sl  local_address rem_address   st tx_queue rx_queue\n"
                   f"   0: 0100007F:{port:04X} 00000000:0000 {state} 00000000:00000000 00:00000000 00000000"
                   f"  1000        0 {inode} 1 0000000000000000 100 0 0 10 0")

    def doctor(self, *arguments, osc=("--osc", "off"), wrapper=()):
        """Also checks that the status is 1 exactly when there is a fault, and that each has its remedy."""
        wrapper = wrapper or (UNPRIVILEGED if os.geteuid() == 0 else [])
        preload = f"LD_PRELOAD={self.studio.preloads[-1]}"
        command = [*wrapper, "env", preload, PADLOOM, "doctor", *osc, *arguments]
        result = subprocess.run(list(map(str, command)), env={**os.environ, **self.studio.env},
                                cwd=self.studio.folder, capture_output=True, encoding="utf-8",
                                timeout=PATIENCE_S)
        report = Report(result.stdout)
        assert result.stderr == "" and report.findings
        assert result.returncode == any(each.level == "fault" for each in report.findings), result.stdout
        return report
