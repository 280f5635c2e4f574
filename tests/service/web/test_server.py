"""The panel's server, without a browser: whom it lets in, and how it copes with them."""

import contextlib
import json
import socket

import numpy as np
import pytest

from devices.studio import wait_until
from service.osc.client import message
from support.measure import cents
from support.program import run
from service.web.served import BINARY, FINAL, TEXT, Served

MAX_CLIENTS = 8
CURVE_HZ = np.geomspace(20, 20000, 512)


def test_only_the_panel_is_served_and_only_to_its_own_page(studio):
    served = Served(studio)
    assert served.token is None
    page = served.request("/")
    assert page.status == 200 and b"<title>Padloom" in page.body()
    assert page.headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert json.loads(served.request("/params.json").body()) == json.loads(run("params", "--json").stdout)
    for path in ["/sine.ini", "/../sine.ini", "/web/", "/main.js/", "/x.cgi", "/osc"]:
        assert served.request(path).status == 404, path
    assert served.request("/", "PUT").status == served.request("/", "OPTIONS").status == 405

    assert served.request("/", Host="localhost:1234").status == 200
    for host in ["foreign.example", "localhost.foreign.example", "127.0.0.1.foreign.example", "x" * 300]:
        assert served.request("/", Host=host).status == 403, host
        assert served.connect(Host=host, Origin=f"http://{host}").status == 403, host
    own = served.url.rstrip("/")
    for origin in ["http://foreign.example", "null", "http://127.0.0.1", own + "0", own + ".foreign.example"]:
        assert served.connect(Origin=origin).status == 403, origin
    assert served.connect(Origin=own).ask("/patch/name") == ("Test Sine",)

    taken = run("--audio", "null", "--midi", "none", "--osc", "off", "--web", served.port,
                status=1, env=studio.env)
    assert f"cannot serve the panel on 127.0.0.1:{served.port}" in taken.stderr
    assert "--web takes" in run("--web", "here:1", status=2).stderr
    served.player.stop()


def test_beyond_loopback_a_token_is_needed_and_the_state_keeps_it(studio):
    def start(state):
        return Served(studio, "--state", studio.folder / state, web="0.0.0.0:0")

    served = start("state.ini")
    token = served.token
    for wrong in ["", "?token=", f"?token={token[:-1]}", f"?token={token}a", f"?token={token[:-1]}0"]:
        assert served.connect(wrong).status == served.request("/params.json" + wrong).status == 403, wrong
    assert served.connect(f"?token={token}", Origin="http://foreign.example").status == 403
    name = socket.gethostname().partition(".")[0]
    assert served.request("/", Host=f"{name}.foreign.example").status == 403
    assert [served.request("/", Host=name + end).status for end in ["-2.local", "-2.example"]] == [200, 403]
    assert served.connect(f"?token={token}", Host=f"{name}.local").ask("/master/tempo") == (120,)
    served.player.stop()
    for state, is_same in [("state.ini", True), ("other.ini", False)]:
        served = start(state)
        assert (served.token == token) == is_same
        served.player.stop()


def test_clients_and_messages_are_capped_and_a_leaver_lifts_only_its_own_keys(studio):
    served = Served(studio)
    clients = [served.connect() for _ in range(MAX_CLIENTS)]
    assert [client.status for client in clients] == [101] * MAX_CLIENTS
    assert served.connect().status == 503

    leaver, stayer, wordy, texter = clients[:4]
    for client, key in [(leaver, 60), (leaver, 64), (stayer, 67)]:
        client.send("/note_on", 1, key, 100)
    served.osc.wait_for("/status/voices", 3)
    leaver.close()
    served.osc.wait_for("/status/voices", 1)

    query = message("/master/tempo")
    wordy.send_frame(query[:5], BINARY)
    wordy.send_frame(query[5:], FINAL)
    assert wordy.receive() == [("/master/tempo", 120)]
    wordy.send_frame(bytes(65504))
    assert wordy.receive()[0][0] == "/error"
    wordy.send_frame(bytes(65508))
    texter.send_frame(b"hello", FINAL | TEXT)
    assert wordy.receive() is None and texter.receive() is None
    assert stayer.ask("/status/voices") == (1,)

    # More than there may be subscribers, so each must have been forgotten.
    for _ in range(17):
        wait_until(lambda: clients.append(served.connect()) or clients[-1].status == 101, "a free place")
        clients[-1].send("/subscribe", 9000 + len(clients))
        assert clients[-1].receive()[0][0].startswith("/status/")
        clients[-1].close()
    served.player.stop()


def test_a_client_that_does_not_read_is_dropped_while_the_others_play_on(studio):
    served = Served(studio)
    slow, quick = served.connect(), served.connect()
    slow.send("/patch/comment", "x" * 60000)
    slow.send("/note_on", 1, 60, 100)
    quick.send("/note_on", 1, 67, 100)
    served.osc.wait_for("/status/voices", 2)
    with contextlib.suppress(ConnectionError):
        for _ in range(500):
            slow.send("/patch/comment")
    wait_until(lambda: quick.ask("/status/voices") == (1,), "the slow client's key to be lifted")
    wait_until(lambda: quick.ask("/status/peak_left")[0] > 0.03, "sound")
    assert quick.ask("/part/1/peak")[0] > 0.03 and quick.ask("/part/2/peak") == (0,)
    quick.send("/panic")
    wait_until(lambda: quick.ask("/status/peak_right") == (0,), "the meter to fall")
    slow.close()
    served.player.stop()


def test_curves_show_the_partials_and_the_filter(studio):
    served = Served(studio, "--set", "pad/harmonics=0.1 0 1", "--set", "filter/type=lowpass",
                    "--set", "layer/2/source=add", "--set", "layer/2/add/1/harmonics=0.1 0 1")
    client = served.connect()
    for folder in ["layer/1", "layer/2/add/1"]:
        name, *db = client.ask("/curve/spectrum", folder, 69)
        assert name == folder and abs(cents(CURVE_HZ[np.argmax(db)], 1320)) < 25
        assert abs(max(np.array(db)[CURVE_HZ < 1000]) + 20) < 1
    assert client.ask("/curve/spectrum", "layer/2", 69) == ("layer/2",)
    db = client.ask("/curve/filter", "layer/1", 69)[1:]
    assert np.allclose(np.interp([100, 2000], CURVE_HZ, db), [0, -3], atol=0.1)
    client.send("/curve/filter", "fx/1", 69)
    assert "neither a layer nor an oscillator" in client.receive()[0][1]
    served.player.stop()


@pytest.mark.parametrize("reversal, down, up", [("off", 127, 0), ("on", 0, 127)])
@pytest.mark.parametrize("leaves_it_down", [False, True])
def test_a_leaver_leaves_the_pedal_up_whichever_way_it_is_wired(studio, reversal, down, up, leaves_it_down):
    served = Served(studio, "--set", f"master/reverse_pedal={reversal}")
    leaver = served.connect()
    for value in [down] if leaves_it_down else [down, up]:
        leaver.send("/midi", 0xB0, 64, value)
    leaver.send("/note_on", 1, 60, 100)
    served.osc.wait_for("/status/voices", 1)
    leaver.close()
    served.osc.wait_for("/status/voices", 0)
    served.osc.send("/note_on", 1, 62, 100)
    served.osc.wait_for("/status/voices", 1)
    served.osc.send("/note_off", 1, 62)
    served.osc.wait_for("/status/voices", 0)
