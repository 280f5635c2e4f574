"""Plays through the real ALSA sequencer, PCM and USB audio drivers, on Debian's kernel under QEMU.

`scripts/check-devices qemu` runs it; Meson does not.
"""

import os
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import numpy as np
import pytest

from devices.emulated_pc import RATE_HZ, SHELL_HELPERS, boot, chords, left_side
from devices.studio import TOOLS_BUILD, SINE_PATCH
from support.measure import cents, pitch_hz
from support.program import PADLOOM

SPACING_S = 0.31
MODULES = ["virtio_pci", "virtio_blk", "xhci-pci", "snd-seq", "snd-seq-dummy", "snd-dummy", "snd-usb-audio"]
ALSA_CONFIG = "".join(f'pcm.{name} {{ type file slave.pcm "hw:HDMI" file "/{name}.raw" }}\n'
                      for name in ("spacing", "plugging"))

# There is no card 0, so ALSA's default device is of no use. The dummy card stands for an HDMI socket.
INIT = """#!/bin/busybox sh
/bin/busybox --install -s /bin
mkdir -p /dev /proc /sys /run
mount -t devtmpfs dev /dev; mount -t proc proc /proc; mount -t sysfs sys /sys
export XDG_RUNTIME_DIR=/run
for module in $(cat /modules); do
    case $module in snd-dummy | snd-usb-audio) ;; *) insmod /$module.ko ;; esac
done
play() { padloom --patch /sine.ini --set pad/table_size=32768 --osc off "$@" & player=$!; }
stop() { kill $player; wait $player; echo "status $?"; }
""" + SHELL_HELPERS + """
echo "== cards"
padloom --patch /sine.ini --block 1024 & player=$!
sleep 2
insmod /snd-dummy.ko index=1 id=HDMI; sleep 3
insmod /snd-usb-audio.ko index=2; sleep 3
hold First 69; first=$keys
usb 0; usb 1
hold Second 76; pull $keys; pull $first
grep -E 'VmRSS|VmLck' /proc/$player/status
for task in /proc/$player/task/*; do echo "thread $(cut -d ' ' -f 2,40 $task/stat)"; done
syslogd -O /dev/null; sleep 1; ln -s /dev/log /run/pipewire-0; sleep 3
echo "USB card: $(head -1 /proc/asound/card2/pcm0p/sub0/status)"
stop; rm /run/pipewire-0

echo "== spacing"
alsa_keyboard "Test Keys" & keys=$!
sleep 0.5; padloom devices
play --audio alsa:spacing --block 2048; wait $keys; stop

echo "== plugging"
play --audio alsa:plugging --block 1024; sleep 1
hold Lower 57; lower=$keys
hold Upper 69 pedal; pull $keys
hold Upper 76 pedal
grep -A9 '"padloom"' /proc/asound/seq/clients
pull $keys; pull $lower; stop

echo "== underrun"
play --audio alsa:hw:HDMI --block 1024; sleep 1
kill -STOP $player; sleep 1; kill -CONT $player; sleep 1
head -1 /proc/asound/HDMI/pcm0p/sub0/status
echo snd_dummy.0 >/sys/bus/platform/drivers/snd_dummy/unbind; sleep 1
echo snd_dummy.0 >/sys/bus/platform/drivers/snd_dummy/bind; sleep 3
head -1 /proc/asound/HDMI/pcm0p/sub0/status
stop

tar -c -C / -f /dev/vda spacing.raw plugging.raw; sync
poweroff -f
"""


def install(source, destination):
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, destination)


def install_module(guest, root, name, order):
    """Adds it to `order`, after those that it needs."""
    if name not in order:
        install(next(guest.rglob(f"{name}.ko")), root / f"{name}.ko")
        needs = re.search(rb"\0depends=([^\0]*)", (root / f"{name}.ko").read_bytes())[1].decode()
        for needed in filter(None, needs.split(",")):
            install_module(guest, root, needed, order)
        order.append(name)


def make_initramfs(guest, root):
    for program in (next(guest.rglob("bin/busybox")), PADLOOM, TOOLS_BUILD / "alsa_keyboard"):
        install(program, root / "bin" / program.name)
    for library in re.findall(r"/\S+", subprocess.check_output(["ldd", PADLOOM], text=True)):
        install(library, root / library[1:])
    order = []
    for module in MODULES:
        install_module(guest, root, module, order)
    shutil.copytree("/usr/share/alsa", root / "usr/share/alsa", ignore=shutil.ignore_patterns("ucm*"))
    (root / "etc").mkdir()
    for name, text in {"etc/asound.conf": ALSA_CONFIG, "sine.ini": SINE_PATCH, "init": INIT,
                       "modules": " ".join(order)}.items():
        (root / name).write_text(text)
    (root / "init").chmod(0o755)
    return subprocess.check_output("find . | cpio --quiet -o -H newc", shell=True, cwd=root)


@pytest.fixture(scope="module")
def guest(tmp_path_factory):
    """Boots once. Gives what each part of the script printed, and what was heard."""
    folder, unpacked = tmp_path_factory.mktemp("qemu"), Path(os.environ["PADLOOM_GUEST"])
    (folder / "initramfs").write_bytes(make_initramfs(unpacked, folder / "root"))
    with (folder / "disk").open("wb") as disk:
        disk.truncate(32 << 20)
    guest = boot(folder, next(unpacked.glob("boot/vmlinuz*")), "initramfs")
    with tarfile.open(folder / "disk") as tapes:
        guest.heard |= {Path(tape.name).stem: left_side(tapes.extractfile(tape).read()) for tape in tapes}
    return guest


def test_auto_waits_then_takes_the_best_card_as_they_come_and_go(guest):
    said = guest.said["cards"]
    assert said.count("Waiting for an output") == 1
    assert re.findall(r"Playing through ALSA device 'hw:CARD=(\w+)", said) == ["HDMI", "Audio"] * 2
    assert chords(guest.heard["usb"]) == [[], [69], [], [76], []]
    assert "to a sound server" in said and "USB card: closed" in said and "status 0" in said


def test_real_time_is_taken_where_allowed_and_memory_stays_small(guest):
    said = guest.said["cards"]
    assert "warning" not in said
    assert "thread (padloom-audio) 70" in said and "thread (padloom-midi) 71" in said
    resident_kb, locked_kb = (int(re.search(rf"{name}:\s+(\d+)", said)[1]) for name in ("VmRSS", "VmLck"))
    assert resident_kb < 64 * 1024 and resident_kb < locked_kb


def test_a_keyboard_is_added_pulled_with_a_note_down_and_added_again(guest):
    said = guest.said["plugging"]
    assert re.findall(r"Listening to (\w+)", said) == ["Lower", "Upper", "Upper"]
    assert re.search(r"Connected From: \d+:0, \d+:0\n", said)
    assert chords(guest.heard["plugging"]) == [[], [57], [57, 69], [57], [57, 76], [57], []]


def test_events_keep_their_spacing_and_a_flood_leaves_no_note(guest):
    assert re.search(r"keyboard +\d+:0 +Test Keys", guest.said["spacing"])
    left = guest.heard["spacing"]
    sounding = np.flatnonzero(np.abs(left) > 0.001)
    onsets = sounding[np.diff(sounding, prepend=0) > RATE_HZ // 20]
    errors_ms = 1000 * (np.diff(onsets) / RATE_HZ - SPACING_S)
    print("spacing errors in ms:", np.round(errors_ms, 2))
    assert len(onsets) == 9
    assert np.max(np.abs(errors_ms)) < 1  # Snapping to these blocks would give 11 or 31.
    assert abs(cents(pitch_hz(left[onsets[-1]:][RATE_HZ // 10:RATE_HZ // 2], RATE_HZ), 880)) < 1
    assert not left[-RATE_HZ:].any(), "the flood left a note stuck"


def test_a_named_card_runs_again_after_an_underrun_and_after_a_replug(guest):
    assert re.findall(r"state: \w+|lost ALSA|Playing through|status \d+", guest.said["underrun"]) == [
        "state: RUNNING", "lost ALSA", "Playing through", "state: RUNNING", "status 0"]
