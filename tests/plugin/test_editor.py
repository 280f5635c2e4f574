"""The editor, opened and closed by a host of our own."""

import os
import re
import signal
import subprocess
import urllib.error
import urllib.request
from pathlib import Path

import pytest

from devices.studio import PATIENCE_S, wait_until
from plugin.bundle import BUNDLE, DRIVER, HELPER
from plugin.hosts import Screen, children, prepare, shows_panel, sockets
from service.web.served import Served

SECOND_PATCH, BUTTON = (120, 216), (200, 50)  # On the screen.


class Host:
    def __init__(self, studio):
        self.folder = studio.folder
        self.process = studio.spawn(DRIVER, BUNDLE, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def ask(self, line):
        print(line, file=self.process.stdin, flush=True)
        return self.process.stdout.readline().strip()

    def state(self):
        assert self.ask(f"save {self.folder}/state").startswith("done")
        return (self.folder / "state").read_bytes()


@pytest.fixture
def screen(studio):
    return Screen(prepare(studio))


@pytest.fixture
def browser(studio, screen):
    """A stand-in for xdg-open, which notes what it is given."""
    (studio.folder / "xdg-open").write_text('#!/bin/sh\necho "$1" > "$0.part" && mv "$0.part" "$0.asked"\n')
    (studio.folder / "xdg-open").chmod(0o755)
    studio.env["PATH"] = f"{studio.folder}:{os.environ['PATH']}"
    return studio.folder / "xdg-open.asked"


def test_ten_openings_leave_the_state_as_it_was_and_nothing_running(studio, screen):
    host = Host(studio)
    before = host.state()
    for _ in range(10):
        assert host.ask("open") == "done, 0 changes"
        screen.wait_until(shows_panel, "the panel")
        assert [address.partition(":")[0] for address in sockets("tcp", "0A")] == ["0100007F"]
        helper, = children(host.process)
        assert not re.search(b"token|http", Path(f"/proc/{helper}/cmdline").read_bytes())
        assert host.ask("close") == "done, 0 changes"
        assert sockets("tcp", "0A") == children(host.process) == []
        screen.wait_until(lambda pixels: not pixels.any(), "the window to go")
    assert host.state() == before


def test_an_edit_marks_the_project_as_changed(studio, screen):
    host = Host(studio)
    before = host.state()
    host.ask("open")
    screen.wait_until(shows_panel, "the panel")
    wait_until(lambda: screen.click(*SECOND_PATCH) or host.state() != before, "another patch")
    assert host.ask("close") != "done, 0 changes"


def status_of(url):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(url, timeout=PATIENCE_S) as reply:
            return reply.status
    except urllib.error.HTTPError as refusal:
        with refusal:
            return refusal.code


def assert_button_opens_browser(screen, host, browser):
    screen.wait_until(lambda pixels: pixels.any() and not shows_panel(pixels), "the button")
    wait_until(lambda: screen.click(*BUTTON) or browser.exists(), "the browser")
    page = Path(browser.read_text().strip())
    assert page.stat().st_mode & 0o077 == 0
    site, token = re.search(r'url=(http://127.0.0.1:\d+/)#(token=\w+)"', page.read_text()).groups()
    assert (status_of(f"{site}params.json"), status_of(f"{site}params.json?{token}")) == (403, 200)
    assert host.ask("close") == "done, 0 changes" and not page.exists()


def test_without_the_helper_a_button_opens_the_browser(studio, screen, browser):
    studio.env["PADLOOM_WINDOW"] = "/nonexistent"
    host = Host(studio)
    assert host.ask("open").startswith("done")
    assert_button_opens_browser(screen, host, browser)


def test_the_button_takes_the_place_of_a_helper_that_has_crashed(studio, screen, browser):
    host = Host(studio)
    host.ask("open")
    screen.wait_until(shows_panel, "the panel")
    os.kill(*children(host.process), signal.SIGKILL)
    assert_button_opens_browser(screen, host, browser)


def test_with_no_parent_the_helper_has_a_window_of_its_own_until_its_input_ends(studio, screen):
    url = Served(studio, "--patch", "wide-pad").url
    helper = studio.spawn(HELPER, 0, "1100x720", "My set", stdin=subprocess.PIPE)
    print(url, file=helper.stdin, flush=True)
    screen.wait_until(shows_panel, "the panel")
    assert screen.do("search", "--onlyvisible", "--name", "^My set$")
    helper.stdin.close()
    assert helper.wait(PATIENCE_S) == 0


def test_the_program_shows_its_own_window_and_plays_on_when_that_crashes(studio, screen):
    player = studio.play("--audio", "null", "--midi", "none", "--window")
    screen.wait_until(shows_panel, "the panel")
    (helper,) = children(player.process)
    os.kill(helper, signal.SIGKILL)
    player.wait_for("the window has failed")
    player.stop()


def test_without_a_display_it_fails_and_does_not_listen(studio):
    host = Host(prepare(studio))
    assert host.ask("open").startswith("failed") and sockets("tcp", "0A") == []
    assert host.state()
