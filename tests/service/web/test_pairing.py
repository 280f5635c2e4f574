"""Bringing the panel to a phone: IPv6, and the QR code in a terminal."""

import json
import os
import pty
import re
import select
import socket

import pytest

from devices.studio import PATIENCE_S, wait_until
from service.web.served import Served, scan
from support.program import PADLOOM, run


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        return True
    except OSError:
        return False


needs_ipv6 = pytest.mark.skipif(not has_ipv6(), reason="this machine has no IPv6")


@needs_ipv6
def test_one_address_serves_both_families_under_the_same_checks(studio):
    served = Served(studio, web="[::]:0")
    query = f"?token={served.token}"
    table = json.loads(run("params", "--json").stdout)
    for served.host in ["127.0.0.1", "::1"]:
        assert json.loads(served.request("/params.json" + query).body()) == table
        assert served.connect().status == served.connect(query, Origin="http://[::2]").status == 403
    for host in ["[foreign.example]", "[::1].foreign.example", "[::1", "[]"]:
        assert served.request("/", Host=host).status == 403, host
    for _ in range(40):  # More than the relay holds at once.
        answer = served.request("/main.js")
        assert answer.status == 200
        answer.close()

    client = served.connect(query, Origin=f"http://[::1]:{served.port}")
    client.send("/patch/comment", "x" * 60000)
    client.send("/note_on", 1, 60, 100)
    assert client.ask("/patch/comment") == ("x" * 60000,)
    served.osc.wait_for("/status/voices", 1)
    client.close()
    served.osc.wait_for("/status/voices", 0)
    assert served.connect(query).status == 101
    served.player.stop()


@needs_ipv6
def test_ipv6_loopback_needs_no_token_and_offers_no_code(studio):
    served = Served(studio, web="[::1]:0")
    served.host = "::1"
    assert served.token is None
    assert json.loads(served.request("/pairing.json").body()) == {"url": "", "rows": []}
    assert json.loads(served.request("/manifest.json").body())["start_url"] == "/"
    taken = run("--audio", "null", "--midi", "none", "--osc", "off", "--web", f"[::1]:{served.port}",
                status=1, env=studio.env)
    assert f"cannot serve the panel on [::1]:{served.port}" in taken.stderr
    served.player.stop()


def test_what_holds_the_token_needs_it_and_an_address_that_worked_is_passed_on(studio):
    served = Served(studio, web="0.0.0.0:0")
    for path in ["/pairing.json", "/manifest.json"]:
        assert served.request(path).status == served.request(path + "?token=" + "a" * 20).status == 403
    for host in ["192.0.2.7:80", "[2001:db8::7]:7771"]:
        pairing = json.loads(served.request(f"/pairing.json?token={served.token}", Host=host).body())
        assert pairing["url"] == f"http://{host}/#token={served.token}"
    assert "\033" not in served.player.log_path.read_text()
    served.player.stop()


def shown_in_terminal(studio, web):
    screen, terminal = pty.openpty()
    studio.callback(os.close, screen)
    studio.callback(os.close, terminal)
    player = studio.spawn(PADLOOM, "--patch", studio.patch, "--audio", "null", "--midi", "none",
                          "--osc", "off", "--web", web, stderr=terminal, env={"TERM": "xterm"})
    shown = bytearray()

    def read_more():
        is_ready = bool(select.select([screen], [], [], 0.1)[0])
        shown.extend(os.read(screen, 1 << 16) if is_ready else b"")
        return is_ready

    wait_until(lambda: read_more() and b"The panel is at" in shown, "the address")
    player.terminate()
    while read_more() or player.poll() is None:
        pass
    assert player.wait(PATIENCE_S) == 0
    while read_more():
        pass
    return shown.decode()


def test_a_terminal_shows_a_code_that_scans_as_the_address(studio):
    shown = shown_in_terminal(studio, "0.0.0.0:0")
    lines = re.findall("\033\\[30;107m(.*)\033\\[0m", shown)
    rows = ["".join("1111" if block in dark else "0000" for block in line)
            for line in lines for dark in ["▀█"] * 4 + ["▄█"] * 4]
    picture = studio.folder / "code.pbm"
    picture.write_text(f"P1 {len(rows[0])} {len(rows)}\n" + "\n".join(rows) + "\n")
    assert scan(picture) == re.search(r"The panel is at (\S+#token=\w+)", shown)[1]
    assert "\033" not in shown_in_terminal(studio, "0")
