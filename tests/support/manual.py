"""Reads the manual's pages as GitHub does, and types their commands into a shell."""

import os
import re
import signal
import subprocess
from pathlib import Path
from urllib.parse import unquote

from devices.studio import PATIENCE_S, wait_until
from support.program import SOURCE_ROOT, TIMEOUT_S

FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.M | re.S)
CODE_SPAN = re.compile(r"(`+).+?\1", re.S)
TARGETS = re.compile(r"\]\(\s*<?([^)\s>]*)|^\[[^]]+\]: *(\S+)|\b(?:src|href)=\"([^\"]*)", re.M)
PICTURE_STARTS = {".png": (b"\x89PNG",), ".svg": (b"<svg", b"<?xml")}


def pages():
    for folder, folders, names in os.walk(SOURCE_ROOT):
        folders[:] = sorted(name for name in folders if not name.startswith(("build", ".")))
        yield from (Path(folder, name) for name in sorted(names) if name.endswith(".md"))


def blocks(page, language):
    return [text for kind, text in FENCE.findall(page.read_text()) if kind == language]


def commands(page):
    """One to a line, without comments."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [command for line in lines if (command := re.sub(r"(^|\s)#.*", "", line).strip())]


def prose(page):
    return FENCE.sub("", page.read_text())


def anchors(page):
    found = []
    for heading in re.findall(r"^#+ +(.*)", prose(page), re.M):
        name = re.sub(r"\]\(.*?\)|[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
        found.append(next(each for each in [name, *(f"{name}-{n + 1}" for n in range(len(found)))]
                          if each not in found))
    return found


def links(page):
    """Those that stay in the project, each as it is written, then its file and its anchor."""
    for target in map("".join, TARGETS.findall(CODE_SPAN.sub("", prose(page)))):
        if not re.match(r"[a-z]+:", target):
            name, _, anchor = unquote(target).partition("#")
            yield target, (page.parent / name if name else page).resolve(), anchor


def broken_links(page):
    def is_whole(file, anchor):
        if not file.exists():
            return False
        if file.suffix in PICTURE_STARTS:
            return file.read_bytes().startswith(PICTURE_STARTS[file.suffix])
        return not anchor or (file.suffix == ".md" and anchor in anchors(file))

    return [target for target, file, anchor in links(page) if not is_whole(file, anchor)]


class Terminal:
    """Runs a page's commands in their order. Each call names a part of the command that it expects."""

    def __init__(self, studio, page, folder):
        self.studio, self.folder, self.left = studio, folder, commands(page)
        self.log_path = studio.folder / "terminal.log"
        self.process = None

    def take(self, part):
        assert self.left and part in self.left[0], f"expected '{part}', but the page goes on {self.left}"
        return self.left.pop(0)

    def spawn(self, command):
        with self.log_path.open("w") as log:
            self.process = self.studio.spawn("bash", "-c", command, cwd=self.folder, stdin=subprocess.DEVNULL,
                                             stdout=log, stderr=log)

    def run(self, part):
        """Returns what it printed."""
        self.spawn(self.take(part))
        assert self.process.wait(TIMEOUT_S) == 0, self.log_path.read_text()
        return self.log_path.read_text()

    def play(self, part):
        """Starts a command that goes on playing, and returns the tape of the default sound card."""
        def is_ready():
            assert self.process.poll() is None, self.log_path.read_text()
            return "OSC is on" in self.log_path.read_text() and tape.path.exists() and tape.position() > 0

        tape = self.studio.add_card("default")
        self.spawn("exec " + self.take(part))
        wait_until(is_ready, "padloom to play")
        return tape

    def press_ctrl_c(self):
        self.process.send_signal(signal.SIGINT)
        assert self.process.wait(PATIENCE_S) == 0, self.log_path.read_text()
