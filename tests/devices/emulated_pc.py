"""A PC under QEMU, with 512 MB, no network, and a USB sound card whose output is kept.

Its clock counts instructions, so its timing does not depend on how busy the host is.
"""

import itertools
import os
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from devices.sine import sounding_keys
from devices.studio import TOOLS_BUILD

RATE_HZ = 48000

# For the guest's scripts.
SHELL_HELPERS = """
hold() { alsa_keyboard "$@" & keys=$!; sleep 1.5; }
pull() { kill -9 $1; wait $1 2>/dev/null; sleep 1; }
usb() { echo $1 >/sys/bus/usb/devices/1-1/authorized; sleep 3; }
"""

OWNER_UNIT = """[Unit]
After=multi-user.target
[Service]
ExecStart=/bin/bash /root/owner.sh
WorkingDirectory=/root
IgnoreSIGPIPE=no
StandardOutput=tty
TTYPath=/dev/ttyS0
"""


def left_side(data):
    return np.frombuffer(data, "<i2")[::2] / 2 ** 15


def boot(folder, kernel, initramfs, kernel_flags="", cards=("usb",)):
    """Runs until it is turned off, with the folder's file `disk` as /dev/vda.

    Gives what was printed under each `== heading`, and what each USB card played.
    """
    card_options = [word for card in cards for word in (
        "-audiodev", f"wav,id={card},path={card}.wav,out.frequency={RATE_HZ}",
        "-device", f"usb-audio,audiodev={card}")]
    console = subprocess.run(
        ["qemu-system-x86_64", "-accel", "tcg", "-icount", "shift=0,sleep=off", "-m", "512", "-nic", "none",
         "-display", "none", "-no-reboot", "-serial", "stdio", "-kernel", kernel, "-initrd", initramfs,
         "-append", f"console=ttyS0 quiet panic=-1 {kernel_flags}",
         "-drive", "file=disk,format=raw,if=virtio", "-device", "qemu-xhci", *card_options],
        cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=900,
        check=True).stdout
    print(console)
    return SimpleNamespace(said=dict(part.split("\n", 1) for part in console.split("== ")[1:]),
                           heard={card: left_side((folder / f"{card}.wav").read_bytes()[44:])
                                  for card in cards})


def boot_debian(folder, files, count=1, **options):
    """Boots a new Debian system `count` times. The files go to /root, where owner.sh is run."""
    system, root, disk = Path(os.environ["PADLOOM_GUEST"]), folder / "root", folder / "disk"
    subprocess.run(["cp", "--archive", system, root], check=True)
    shutil.copy(os.environ["PADLOOM_PACKAGE"], root / "root/padloom.deb")
    shutil.copy(TOOLS_BUILD / "alsa_keyboard", root / "usr/local/bin")
    (root / "etc/systemd/system/owner.service").write_text(OWNER_UNIT)
    for name, text in files.items():
        (root / "root" / name).parent.mkdir(exist_ok=True)
        (root / "root" / name).write_text(text)
    subprocess.run(["mke2fs", "-q", "-t", "ext4", "-d", root, disk, "2G"], check=True)
    shutil.rmtree(root)
    flags = "root=/dev/vda rw systemd.wants=owner.service systemd.mask=serial-getty@ttyS0.service"
    images = [next(system.glob(f"boot/{name}*")) for name in ("vmlinuz", "initrd")]
    boots = [boot(folder, *images, flags, **options) for _ in range(count)]
    disk.unlink()
    return boots


def chords(samples):
    """Which of the keys 57, 69 and 76 sound, in order, for 0.3 s or more."""
    windows = samples[:len(samples) // 4800 * 4800].reshape(-1, 4800)
    runs = itertools.groupby(sounding_keys(window, RATE_HZ, (57, 69, 76)) for window in windows)
    return [keys for keys, _ in itertools.groupby(keys for keys, run in runs if len(list(run)) >= 3)]
