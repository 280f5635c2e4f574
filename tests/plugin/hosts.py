"""What the tests of real hosts share. Hosts announce themselves, so these run in a network namespace."""

import struct
import subprocess
import time
from pathlib import Path

import numpy as np

from devices.studio import wait_until
from plugin.bundle import BUNDLE, HELPER
from support.network import raise_loopback

DISPLAY = ":77"


def prepare(studio):
    """Gives the studio's programs the plug-in, and nothing else but LV2's own definitions."""
    raise_loopback()
    folder = studio.folder / ".lv2"
    folder.mkdir()
    (folder / "padloom.lv2").symlink_to(BUNDLE)
    for manifest in Path("/usr/lib/lv2").glob("*/manifest.ttl"):
        if "lv2:Specification" in manifest.read_text(errors="replace"):
            (folder / manifest.parent.name).symlink_to(manifest.parent)
    studio.env |= {"LV2_PATH": str(folder), "PADLOOM_WINDOW": str(HELPER), "DISPLAY": DISPLAY,
                   "XDG_CONFIG_HOME": str(studio.folder / "config"), "XDG_DATA_DIRS": "/usr/share",
                   "XDG_CACHE_HOME": str(studio.folder / "cache"), "NO_AT_BRIDGE": "1",
                   "DBUS_SESSION_BUS_ADDRESS": "disabled:", "GDK_BACKEND": "x11"}
    return studio


def sockets(kind, state):
    """The local addresses of the namespace's sockets: 0A listens for TCP, and 07 for UDP."""
    rows = [line.split() for name in (kind, f"{kind}6") if Path("/proc/net", name).exists()
            for line in Path("/proc/net", name).read_text().splitlines()[1:]]
    return [row[1] for row in rows if row[3] == state]


def children(process):
    listing = subprocess.run(["pgrep", "--parent", str(process.pid)], capture_output=True, check=False)
    return list(map(int, listing.stdout.split()))


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def shows_panel(pixels):
    """By its white keys, and the amber of the knobs and the spectrum that it draws once it is connected."""
    red, green, blue = pixels[150:720, 400:1000].astype(int).transpose(2, 0, 1)
    is_amber = (red > 200) & (red > green + 30) & (green > blue + 50)
    return is_amber.sum() > 500 and (blue[-120:] > 150).mean() > 0.2


class Screen:
    """An X server that only this namespace can reach."""

    def __init__(self, studio):
        self.studio = studio
        server = studio.spawn("Xvfb", DISPLAY, "-nolock", "-nolisten", "unix", "-noreset", "-displayfd", 1,
                              "-screen", 0, "1280x900x24", "-fbdir", studio.folder, stdout=subprocess.PIPE)
        assert server.stdout.readline()

    def pixels(self):
        """Rows of red, green and blue, from the server's XWD file."""
        data = (self.studio.folder / "Xvfb_screen0").read_bytes()
        width, height = struct.unpack_from(">II", data, 16)
        return np.frombuffer(data[-4 * width * height:], np.uint8).reshape(height, width, 4)[:, :, 2::-1]

    def do(self, *words):
        return self.studio.tool("xdotool", *words)

    def click(self, x, y):
        self.do("mousemove", x, y, "click", 1)

    def wait_until(self, condition, what):
        wait_until(lambda: time.sleep(0.1) or condition(self.pixels()), what)
