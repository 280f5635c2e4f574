"""Plays through the real ALSA sequencer and PCM layers, on Debian's kernel under QEMU. Not run by Meson.

It needs qemu-system-x86 and cpio, and a folder in which a kernel and BusyBox are unpacked:

    apt-get download busybox-static linux-image-VERSION-amd64
    for package in *.deb; do dpkg-deb -x "$package" guest; done
    PADLOOM_GUEST=guest /usr/bin/python3 -m pytest -s tests/live/qemu_sequencer.py
"""

import base64
import gzip
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np

from live.rig import RIG_BUILD, SINE_PATCH
from support.measure import cents, pitch_hz
from support.program import PADLOOM

RATE_HZ = 48000
SPACING_S = 0.31
MODULES = ["soundcore", "snd", "snd-timer", "snd-pcm", "snd-seq-device", "snd-seq", "snd-seq-dummy",
           "snd-dummy"]
ALSA_CONFIG = 'pcm.taped { type file slave.pcm "hw:Dummy" file "/sound.raw" }\n'
INIT = f"""#!/bin/busybox sh
/bin/busybox --install -s /bin
mkdir -p /dev /proc /sys
mount -t devtmpfs dev /dev; mount -t proc proc /proc; mount -t sysfs sys /sys
for module in {" ".join(MODULES)}; do insmod /$module.ko; done
sequencer_keys & keys=$!
sleep 1
padloom devices
padloom --patch /sine.ini --set pad/table_size=32768 --audio alsa:taped --block 2048 & player=$!
wait $keys; sleep 2
kill $player; wait $player; echo "status after SIGTERM: $?"
padloom --patch /sine.ini --audio alsa:hw:Dummy --block 2048 & player=$!
sleep 3; kill -STOP $player; sleep 4; kill -CONT $player; sleep 1
echo "after an underrun: $(head -1 /proc/asound/Dummy/pcm0p/sub0/status)"
echo snd_dummy.0 >/sys/bus/platform/drivers/snd_dummy/unbind
wait $player; echo "status after unplugging: $?"
gzip -1 </sound.raw | base64 >/dev/ttyS1
poweroff -f
"""


def install(source, destination):
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, destination)


def make_initramfs(guest, root):
    for program in (guest / "bin/busybox", PADLOOM, RIG_BUILD / "sequencer_keys"):
        install(program, root / "bin" / program.name)
    for library in re.findall(r"/\S+", subprocess.check_output(["ldd", PADLOOM], text=True)):
        install(library, root / library[1:])
    for module in MODULES:
        install(next(guest.rglob(f"{module}.ko")), root / f"{module}.ko")
    shutil.copytree("/usr/share/alsa", root / "usr/share/alsa", ignore=shutil.ignore_patterns("ucm*"))
    (root / "etc").mkdir()
    for name, text in {"etc/asound.conf": ALSA_CONFIG, "sine.ini": SINE_PATCH, "init": INIT}.items():
        (root / name).write_text(text)
    (root / "init").chmod(0o755)
    return subprocess.check_output("find . | cpio --quiet -o -H newc", shell=True, cwd=root)


def test_a_hardware_keyboard_plays_through_the_kernel(tmp_path):
    guest = Path(os.environ["PADLOOM_GUEST"])
    (tmp_path / "initramfs").write_bytes(make_initramfs(guest, tmp_path / "root"))
    console = subprocess.run(
        ["qemu-system-x86_64", "-accel", "tcg", "-m", "1024", "-nic", "none", "-display", "none",
         "-no-reboot", "-kernel", next(guest.glob("boot/vmlinuz*")), "-initrd", tmp_path / "initramfs",
         "-append", "console=ttyS0 quiet panic=-1", "-serial", "stdio", "-serial", f"file:{tmp_path}/sound"],
        stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=240, check=True).stdout
    print(console)
    assert re.search(r"keyboard +\d+:0 +Test Keys", console)
    for line in ("Listening to Test Keys.", "status after SIGTERM: 0", "after an underrun: state: RUNNING",
                 "lost ALSA device 'hw:Dummy'", "status after unplugging: 1"):
        assert line in console

    left = np.frombuffer(gzip.decompress(base64.b64decode((tmp_path / "sound").read_bytes())), "<i2")[::2]
    sounding = np.flatnonzero(np.abs(left) > 30)
    onsets = sounding[np.diff(sounding, prepend=0) > RATE_HZ // 20]
    errors_ms = 1000 * (np.diff(onsets) / RATE_HZ - SPACING_S)
    print("spacing errors in ms:", np.round(errors_ms, 2))
    assert len(onsets) == 9
    assert np.median(np.abs(errors_ms)) < 5  # Snapping to these blocks would give 11 or 31.
    assert abs(cents(pitch_hz(left[onsets[-1]:][RATE_HZ // 10:RATE_HZ // 2], RATE_HZ), 880)) < 1
    assert not left[-RATE_HZ:].any(), "the flood left a note stuck"
