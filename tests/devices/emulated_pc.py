"""A PC under QEMU, with 512 MB, no network, and a USB sound card whose output is kept.

Its clock counts instructions, so its timing does not depend on how busy the host is.
"""

import itertools
import subprocess
from types import SimpleNamespace

import numpy as np

from devices.sine import sounding_keys

RATE_HZ = 48000

# For the guest's scripts.
SHELL_HELPERS = """
hold() { alsa_keyboard "$@" & keys=$!; sleep 1.5; }
pull() { kill -9 $1; wait $1 2>/dev/null; sleep 1; }
usb() { echo $1 >/sys/bus/usb/devices/1-1/authorized; sleep 3; }
"""


def left_side(data):
    return np.frombuffer(data, "<i2")[::2] / 2 ** 15


def boot(folder, kernel, initramfs, kernel_flags=""):
    """Runs until it is turned off, with the folder's file `disk` as /dev/vda.

    Gives what was printed under each `== heading`, and what the USB card played.
    """
    console = subprocess.run(
        ["qemu-system-x86_64", "-accel", "tcg", "-icount", "shift=0,sleep=off", "-m", "512", "-nic", "none",
         "-display", "none", "-no-reboot", "-serial", "stdio", "-kernel", kernel, "-initrd", initramfs,
         "-append", f"console=ttyS0 quiet panic=-1 {kernel_flags}",
         "-drive", "file=disk,format=raw,if=virtio", "-device", "qemu-xhci",
         "-audiodev", f"wav,id=speaker,path=usb.wav,out.frequency={RATE_HZ}",
         "-device", "usb-audio,audiodev=speaker"],
        cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=900,
        check=True).stdout
    print(console)
    return SimpleNamespace(said=dict(part.split("\n", 1) for part in console.split("== ")[1:]),
                           heard={"usb": left_side((folder / "usb.wav").read_bytes()[44:])})


def chords(samples):
    """Which of the keys 57, 69 and 76 sound, in order, for 0.3 s or more."""
    windows = samples[:len(samples) // 4800 * 4800].reshape(-1, 4800)
    runs = itertools.groupby(sounding_keys(window, RATE_HZ, (57, 69, 76)) for window in windows)
    return [keys for keys, _ in itertools.groupby(keys for keys, run in runs if len(list(run)) >= 3)]
