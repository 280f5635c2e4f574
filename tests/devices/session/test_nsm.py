"""Padloom under a session manager of the test's own, and its window."""

import os
import socket
import urllib.error
import urllib.request

import pytest

from devices.studio import PATIENCE_S, wait_until
from service.osc.client import message, parse
from support.module import NO_DEVICES, SMALL_TABLES

OPEN, SAVE = "/nsm/client/open", "/nsm/client/save"


class Manager:
    def __init__(self, module):
        self.module = module
        self.socket = module.studio.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        self.socket.settimeout(PATIENCE_S)
        self.socket.bind(("127.0.0.1", 0))
        self.url = f"osc.udp://{socket.gethostname()}:{self.socket.getsockname()[1]}/"
        self.news, self.client_address = [], None

    def launch(self, *arguments, **env):
        self.module.spawn(*(arguments or NO_DEVICES), *SMALL_TABLES, env={"NSM_URL": self.url, **env})
        packet, self.client_address = self.socket.recvfrom(1 << 16)
        return parse(packet)

    def start(self, *arguments, **env):
        announcement = self.launch(*arguments, **env)
        self.send("/reply", "/nsm/server/announce", "Welcome", "Test Manager", ":optional-gui:")
        return announcement

    def send(self, *words):
        self.socket.sendto(message(*words), self.client_address)

    def ask(self, *words):
        """Returns 0, or an error's code and text."""
        self.send(*words)
        while (answer := parse(self.socket.recv(1 << 16)))[0] not in ("/reply", "/error"):
            self.news.append(answer[0].split("/")[-1])
        assert answer[1] == words[0]
        return 0 if answer[0] == "/reply" else answer[2:]

    def open(self, stem, client_id="Padloom.nTEST"):
        return self.ask(OPEN, str(stem), "Padloom", client_id)

    def expect(self, news):
        while news not in self.news:
            self.news.append(parse(self.socket.recv(1 << 16))[0].split("/")[-1])
        del self.news[:self.news.index(news) + 1]


@pytest.fixture
def manager(module):
    return Manager(module)


@pytest.fixture
def helper(tmp_path):
    """Stands in for padloom-window. It notes its URL, and ends when its line closes or `status` appears."""
    path = tmp_path / "helper"
    path.write_text(f"""#!/bin/bash
cd '{tmp_path}'; read -r url; echo "$url" >url.new; mv url.new url
until [[ -s status ]]; do read -r -t 0.02; (($? == 1)) && rm url && exit 0; done
status=$(<status); rm status url; exit "$status"
""")
    path.chmod(0o755)
    return path


def url_of(helper):
    wait_until(helper.with_name("url").exists, "the window")
    return helper.with_name("url").read_text().strip()


def is_listening(url):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=PATIENCE_S):
            return True
    except urllib.error.URLError as error:
        return not isinstance(error.reason, ConnectionError)


def test_it_announces_itself_and_joins_jack_only_under_the_name_that_it_is_given(manager, module, tmp_path):
    studio = module.studio
    studio.start_server()
    announcement = manager.start("--audio", "jack", "--midi", "jack")
    assert announcement == ("/nsm/server/announce", "Padloom", ":switch:dirty:optional-gui:",
                            str(module.program),
                            1, 1, module.process.pid)
    manager.expect("gui_is_hidden")
    assert "padloom" not in studio.tool("jack_lsp").lower()
    for name in ("Padloom.nONE", "Padloom.nTWO"):
        assert manager.open(tmp_path / name, name) == 0
        ports = {port for port in studio.tool("jack_lsp").split() if not port.startswith("system:")}
        assert ports == {f"{name}:{port}" for port in ("out_l", "out_r", "midi_in")}
        assert studio.connections(f"{name}:out_l") == []
    tape = studio.add_tape("tape", "Padloom.nTWO:out_l", "Padloom.nTWO:out_r")
    module.connect().send("/note_on", 1, 60, 100)
    wait_until(lambda: abs(tape.listen(0.05)).max() > 0.01, "the note")
    module.stop()


def test_every_setting_returns_after_a_switch_and_in_a_new_process(manager, module, tmp_path):
    first, second = tmp_path / "Café 1.nA", tmp_path / "second"
    edits = {"/filter/cutoff": 640.0, "/part/3/transpose": -5, "/macro/1/name": "Glow; #1",
             "/master/tempo": 93.0,
             "/tuning/scale": [150.0, 700.0, 1200.0], "/bind/2/target": "part/1/layer/1/filter/q"}
    manager.start()
    assert manager.open(first) == 0
    client = module.connect()
    blank = {path: client.get(path) for path in ("/filter/cutoff", "/master/tempo")}
    for path, value in edits.items():
        client.send(path, *(value if isinstance(value, list) else [value]))
    manager.expect("is_dirty")
    assert {path: client.get(path) for path in edits} == edits
    assert manager.ask(SAVE) == 0
    manager.expect("is_clean")
    saved = first.with_name(first.name + ".ini").read_bytes()

    assert manager.open(second) == 0
    assert {path: client.get(path) for path in blank} == blank
    assert manager.open(first) == 0
    assert {path: client.get(path) for path in edits} == edits
    assert manager.news == []
    client.send("/master/tempo", 50.0)
    manager.expect("is_dirty")
    module.stop()

    manager.start()
    assert manager.open(first) == 0 and manager.ask(SAVE) == 0
    client = module.connect()
    assert {path: client.get(path) for path in edits} == edits
    assert first.with_name(first.name + ".ini").read_bytes() == saved
    module.stop()


@pytest.mark.parametrize("text, cause", [("[part/1]\nvolume = loud\n", "bad.ini:2: "), ("", "is empty")])
def test_a_damaged_project_keeps_the_sound_and_is_never_saved_over(manager, module, tmp_path, text, cause):
    (tmp_path / "bad.ini").write_text(text)
    manager.start()
    assert manager.open(tmp_path / "good") == 0
    good = (tmp_path / "good.ini").read_text()
    client = module.connect()
    client.send("/master/tempo", 93.0)
    manager.expect("is_dirty")
    code, said = manager.open(tmp_path / "bad")
    assert code == -9 and cause in said
    assert manager.ask(SAVE)[0] == -6
    code, said = manager.open(tmp_path / "absent" / "new")
    assert code == -10 and "new.ini" in said
    assert manager.open("x" * 5000)[0] == -10
    assert client.get("/master/tempo") == 93
    assert (tmp_path / "bad.ini").read_text() == text and (tmp_path / "good.ini").read_text() == good
    module.stop()


def test_only_the_manager_is_heard_and_its_nonsense_is_ignored(manager, module, tmp_path):
    manager.start()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as stranger:
        stranger.sendto(message(OPEN, str(tmp_path / "stranger"), "", "x"), manager.client_address)
    for packet in (b"", b"/nsm", message(OPEN, 1, 2, 3), message("/reply"),
                   message(OPEN, "a", "b", "c")[:-3]):
        manager.socket.sendto(packet, manager.client_address)
    assert manager.open(tmp_path / "mine") == 0
    assert [path.name for path in tmp_path.glob("[sm]*.ini") if path != module.studio.patch] == ["mine.ini"]
    module.stop()


@pytest.mark.parametrize(
    "fault", ["does not answer", "refuses Padloom: too old", "is not running", "cannot be"])
def test_it_plays_without_a_manager_that_does_not_take_it(manager, module, fault):
    if fault in ("is not running", "cannot be"):
        manager.socket.close()
        module.spawn(*NO_DEVICES, *SMALL_TABLES,
                     env={"NSM_URL": "here" if fault == "cannot be" else manager.url})
    else:
        manager.launch()
    if fault.startswith("refuses"):
        manager.send("/error", "/nsm/server/announce", -2, "too old")
    assert module.connect().get("/status/voices") == 0
    assert f"the session manager {fault}" in module.log()
    module.stop()


def test_it_stops_cleanly_while_it_waits_for_a_project(manager, module):
    manager.start()
    manager.expect("is_clean")
    module.stop()


def test_the_manager_shows_and_hides_the_window_and_closing_that_only_hides_it(manager, module, helper):
    manager.start(PADLOOM_WINDOW=str(helper))
    assert manager.open(helper.with_name("project")) == 0
    manager.expect("gui_is_hidden")
    for is_by_user in (False, True):
        manager.send("/nsm/client/show_optional_gui")
        manager.expect("gui_is_shown")
        url = url_of(helper)
        assert url.startswith("http://127.0.0.1:") and "token=" in url and is_listening(url)
        if is_by_user:
            helper.with_name("status").write_text("0")
        else:
            manager.send("/nsm/client/hide_optional_gui")
        manager.expect("gui_is_hidden")
        assert not is_listening(url) and not helper.with_name("url").exists()
    assert manager.ask(SAVE) == 0
    module.stop()


def test_closing_the_window_ends_the_program_and_keeps_its_state(module, helper):
    client = module.start("--window", env={"PADLOOM_WINDOW": str(helper)})
    client.send("/master/tempo", 93.0)
    assert client.get("/master/tempo") == 93 and is_listening(url_of(helper))
    helper.with_name("status").write_text("0")
    assert module.process.wait(PATIENCE_S) == 0
    assert module.start().get("/master/tempo") == 93
    module.stop()


def test_a_window_that_fails_leaves_the_sound_going(module, helper):
    helper.with_name("status").write_text("1")
    client = module.start("--window", env={"PADLOOM_WINDOW": str(helper)})
    wait_until(lambda: "the window has failed" in module.log(), "the warning")
    client.send("/note_on", 1, 60, 100)
    wait_until(lambda: client.get("/status/voices") > 0, "the note")
    module.stop()


def test_without_the_helper_the_browser_is_opened(module, tmp_path):
    opener = tmp_path / "xdg-open"
    opener.write_text(f'#!/bin/sh\ncp "$1" {tmp_path}/new && mv {tmp_path}/new {tmp_path}/opened\n')
    opener.chmod(0o755)
    module.start("--window", env={"PADLOOM_WINDOW": "/absent", "PATH": f"{tmp_path}:{os.environ['PATH']}"})
    wait_until((tmp_path / "opened").exists, "the browser")
    assert is_listening((tmp_path / "opened").read_text().split('href="')[1].split('"')[0])
    module.stop()
    assert "using the browser instead" in module.log() and not list(tmp_path.glob("padloom-*.html"))
