"""The desktop entry and the AppStream data, and the entry's commands as a launcher runs them."""

import configparser
import re
import shlex
import socket
import subprocess
import xml.etree.ElementTree as xml
from urllib.parse import urlsplit

import pytest

from devices.studio import PATIENCE_S, Studio, wait_until
from service.osc.client import Client
from support.program import PADLOOM, SOURCE_ROOT, run

ENTRY = PADLOOM.parents[2] / "packaging/desktop/padloom.desktop"
METAINFO = SOURCE_ROOT / "packaging/desktop/urn.padloom.synth.metainfo.xml"
# Each stands in for padloom-window, and ends with its line. One also ends when `close` appears.
CLOSING_HELPER = """#!/bin/bash
until /bin/rm close 2>/dev/null; do read -r -t 0.05; (($? == 1)) && break; done
exit 0
"""
NOTING_HELPER = "#!/bin/sh\nexec /bin/cat >>shown\n"


def command_of(group):
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(ENTRY)
    program, *arguments = shlex.split(entry[group]["Exec"])
    assert re.fullmatch("/.*/padloom", program)
    return [PADLOOM, *arguments]


class Desktop:
    def __init__(self, studio):
        self.studio, self.folder, self.log = studio, studio.folder, studio.folder / "log"
        studio.env |= {"PATH": str(self.folder), "PADLOOM_WINDOW": str(self.folder / "helper")}

    def add_script(self, name, text):
        (self.folder / name).write_text(text)
        (self.folder / name).chmod(0o755)

    def launch(self, *options, group="Desktop Entry"):
        """With no terminal, no shell, and nothing on the PATH."""
        with self.log.open("a") as log:
            return self.studio.spawn(*command_of(group), *options, stdin=subprocess.DEVNULL, stdout=log,
                                     stderr=log, cwd=self.folder, start_new_session=True)

    def start(self):
        self.log.write_text("")
        process = self.launch("--audio", "null", "--midi", "none", "--osc", "127.0.0.1:0")
        wait_until(lambda: re.search(r"UDP .*:\d+\.", self.log.read_text()), "padloom to start")
        port = int(re.search(r"UDP .*:(\d+)\.", self.log.read_text())[1])
        return process, Client(self.studio, "127.0.0.1", port)

    def shown(self, count):
        path = self.folder / "shown"
        wait_until(lambda: path.exists() and path.read_text().count("\n") >= count, "the panel")
        return path.read_text().splitlines()


@pytest.fixture
def desktop(tmp_path):
    with Studio(tmp_path) as studio:
        yield Desktop(studio)


def test_the_entry_is_valid():
    result = run(ENTRY, program="desktop-file-validate")
    assert result.stdout + result.stderr == ""


def test_the_appstream_data_is_valid_and_names_this_version():
    result = subprocess.run(["appstreamcli", "validate", "--no-net", "--no-color", METAINFO],
                            capture_output=True, encoding="utf-8")
    faults = re.findall(r"^[EW]: \S+ (\S+)", result.stdout, re.MULTILINE)
    # AppStream 1.0 asks for a home page, and the project has none.
    assert result.returncode == 0 or faults == ["url-homepage-missing"], result.stdout + result.stderr
    component = xml.parse(METAINFO)
    assert component.findtext("launchable") == ENTRY.name
    assert component.find("releases/release").get("version") == run("--version").stdout.split()[1]


def test_closing_the_window_ends_it_and_the_next_start_carries_on(desktop):
    desktop.add_script("helper", CLOSING_HELPER)
    process, client = desktop.start()
    client.send("/master/tempo", 93.0)
    assert client.get("/master/tempo") == 93
    (desktop.folder / "close").touch()
    assert process.wait(PATIENCE_S) == 0
    assert "tempo = 93" in (desktop.folder / "data/padloom/state.ini").read_text()
    assert desktop.start()[1].get("/master/tempo") == 93


def test_a_second_start_raises_the_window_of_the_first(desktop):
    desktop.add_script("helper", NOTING_HELPER)
    process, _ = desktop.start()
    (url,) = desktop.shown(1)
    assert desktop.launch().wait(PATIENCE_S) == 0
    assert desktop.shown(2) == [url, ""] and process.poll() is None


def test_without_the_helper_each_start_opens_the_browser_and_the_action_quits(desktop):
    desktop.add_script("xdg-open", '#!/bin/sh\nread -r page <"$1"; echo "$page" >>shown\n')
    process, _ = desktop.start()
    desktop.shown(1)
    assert desktop.launch().wait(PATIENCE_S) == 0
    first, second = desktop.shown(2)
    url = urlsplit(re.search(r'href="(.*?)"', second)[1])
    socket.create_connection((url.hostname, url.port), PATIENCE_S).close()
    assert first == second
    assert desktop.launch(group="Desktop Action quit").wait(PATIENCE_S) == 0
    assert process.wait(PATIENCE_S) == 0
    assert desktop.launch(group="Desktop Action quit").wait(PATIENCE_S) == 0
    assert "not running" in desktop.log.read_text()
