"""OSCQuery: the tree, whom the server lets in, and what reaches a listener."""

import json
import re

import pytest

from devices.studio import wait_until
from service.osc.client import message, start
from service.web.served import FINAL, TEXT, Connection
from support.program import run

ODD_NAME = 'a "b" \\ </x> é \U0001F3B9'


class Queried:
    host = "127.0.0.1"

    def __init__(self, studio, *arguments):
        self.studio = studio
        self.player, self.osc = start(studio, "--audio", "null", "--midi", "none", *arguments)
        self.player.wait_for("OSCQuery is on")
        self.port = int(re.search(r"OSCQuery is on TCP .*:(\d+)\.", self.player.log_path.read_text())[1])

    def request(self, path, method="GET", **headers):
        return Connection(self, path, method, headers)

    def get(self, path):
        answer = self.request(path)
        assert answer.status == 200, path
        return json.loads(answer.body())

    def connect(self, **headers):
        return self.request("/", Upgrade="websocket", Connection="Upgrade", Sec_WebSocket_Version=13,
                            Sec_WebSocket_Key="cGFkbG9vbSdzIHRlc3RzIQ==", **headers)


def say(client, command, *paths):
    """Returns once the server has taken it in."""
    for path in paths:
        text = json.dumps({"COMMAND": command, "DATA": path}).replace("/", "\\/")
        client.send_frame(text.encode(), FINAL | TEXT)
    client.ask("/setup/format")


def methods(node):
    if "TYPE" in node:
        yield node
    for name, child in node.get("CONTENTS", {}).items():
        assert child["FULL_PATH"] == f"{node['FULL_PATH'].rstrip('/')}/{name}"
        yield from methods(child)


@pytest.fixture
def queried(studio):
    server = Queried(studio, "--oscquery", "0")
    yield server
    server.player.stop()


def test_the_tree_holds_what_is_in_use_as_osc_describes_it(queried):
    for path, value in [("/part/3/layer/2/source", "add"), ("/part/3/layer/2/add/2/amp/volume", -3.5),
                        ("/send/2/type", "reverb"), ("/patch/name", ODD_NAME), ("/master/polyphony", 17)]:
        queried.osc.send(path, value)
    listed = {item[0]: item[1:] for item in queried.osc.listing("/list")}
    tree = {node["FULL_PATH"]: node for node in methods(queried.get("/")) if node["ACCESS"] & 1}
    assert tree.keys() ^ listed.keys() == set()
    for path, node in tree.items():
        kind, access, low, high, unit, _, *choices = listed[path]
        assert (node["TYPE"], node["ACCESS"]) == ({"real": "f", "integer": "i"}.get(kind, "s"),
                                                  {"r": 1, "rw": 3}[access]), path
        assert node["DESCRIPTION"] and ("UNIT" in node) == bool(unit), path
        if node["TYPE"] != "s":
            assert node["RANGE"] == [pytest.approx({"MIN": low, "MAX": high})], path
        else:
            assert node.get("RANGE") == ([{"VALS": choices}] if choices else None), path
    for path, value in [("/part/1/patch/name", ODD_NAME), ("/part/3/layer/2/add/2/amp/volume", -3.5),
                        ("/send/2/type", "reverb"), ("/master/polyphony", 17), ("/part/1/modified", 1)]:
        assert tree[path]["VALUE"] == [value]
        assert queried.get(path) == tree[path] and queried.get(path + "?VALUE") == {"VALUE": [value]}
    assert queried.get("/part/1/layer/1/filter/cutoff?UNIT") == {"UNIT": ["time.hz"]}
    assert list(queried.get("/part/?CONTENTS")["CONTENTS"]) == ["1", "3"]
    for path, status in [("/part/2", 404), ("/part/1/volume/x", 404), ("/par", 404), ("/" + "x" * 300, 404),
                         ("/part/1/volume?COLOUR", 400), ("/panic?VALUE", 204), ("/part?TYPE", 204)]:
        assert queried.request(path).status == status, path


def test_each_command_takes_what_the_tree_says(queried):
    commands = [node for node in methods(queried.get("/")) if node["ACCESS"] == 2]
    assert {"/note_on", "/panic", "/part/1/load", "/setlist/go"} <= {node["FULL_PATH"] for node in commands}
    client = queried.connect()
    for node in commands:
        path, types = node["FULL_PATH"], node["TYPE"]
        if types == "N":
            client.send_frame(message(path)[:-4] + b",N\0\0")
        else:
            client.send(path, *["soft-keys" if kind == "s" else node["RANGE"][i]["MIN"]
                                for i, kind in enumerate(types)])
        client.send("/setup/format")
        while "/setup/format" not in (reply := str(client.receive())):
            assert "soft-keys" in reply or not re.search(f"{path}: (takes|unknown|.* must be)", reply)
    client.send("/note_on", 1, 60, 100)
    wait_until(lambda: queried.get("/status/voices?VALUE") != {"VALUE": [0]}, "a voice")
    client.send_frame(message("/panic")[:-4] + b",N\0\0")
    queried.osc.wait_for("/status/voices", 0)


def test_a_value_set_by_midi_reaches_only_those_who_listen(queried):
    cutoff, harmonics = "/part/1/layer/1/filter/cutoff", "/part/1/layer/1/pad/harmonics"
    listener, other = queried.connect(), queried.connect()
    say(listener, "LISTEN", cutoff, cutoff, harmonics, "/master/tempo", "/panic", "/no/such/path")
    say(other, "LISTEN", "/master/tempo")
    (row,) = [row for row in json.loads(run("params", "--json").stdout) if "/" + row["full_path"] == cutoff]
    for controller, value in [(99, row["number"] >> 7), (98, row["number"] & 127), (6, 127), (38, 127)]:
        queried.osc.send("/midi", 0xB0, controller, value)
    top = queried.get(cutoff)["RANGE"][0]["MAX"]
    while (heard := listener.receive()) != [(cutoff, top)]:
        assert heard[0][0] == cutoff
    queried.osc.send(harmonics, 1, 0.5)
    assert listener.receive() == [(harmonics, "1 0.5")]
    say(listener, "IGNORE", cutoff)
    queried.osc.send(cutoff, 500)
    for tempo in [90, 91]:
        other.send("/master/tempo", tempo)
        assert listener.receive() == other.receive() == [("/master/tempo", tempo)]

    for text in [b"", b"LISTEN", b'{"COMMAND": "LISTEN"', b'{"COMMAND": "LISTEN", "DATA": 1}']:
        other.send_frame(text, FINAL | TEXT)
        assert other.receive()[0][0] == "/error", text


def test_a_client_does_not_inherit_what_the_last_one_listened_to(queried):
    clients = [queried.connect() for _ in range(8)]
    assert queried.connect().status == 503
    say(clients[0], "LISTEN", "/master/tempo")
    say(clients[1], "LISTEN", "/master/tempo")
    clients[0].close()
    wait_until(lambda: clients.append(queried.connect()) or clients[-1].status == 101, "a free place")
    queried.osc.send("/master/tempo", 90)
    assert clients[1].receive() == [("/master/tempo", 90)]
    clients[-1].ask("/setup/format")


def test_clients_are_told_where_the_tree_has_changed(queried):
    client = queried.connect()
    for change, path in [(("/layer/2/amp/volume", -6), "/part/1"), (("/part/2/volume", -6), "/"),
                         (("/remove", "part/1/layer/2"), "/part/1"), (("/remove", "part/2"), "/")]:
        queried.osc.send(*change)
        assert json.loads(client.receive()) == {"COMMAND": "PATH_CHANGED", "DATA": path}


def test_it_is_off_unless_asked_for_and_turns_foreign_pages_away(studio):
    config = studio.folder / "padloom.conf"
    config.write_text("oscquery = 0.0.0.0:0\n")
    queried = Queried(studio, "--config", config)
    queried.player.wait_for("OSC, which other machines cannot reach")
    info = queried.get("/?HOST_INFO")
    assert (info["OSC_PORT"], info["OSC_TRANSPORT"]) == (queried.osc.port, "UDP")
    assert info["EXTENSIONS"]["LISTEN"] and info["EXTENSIONS"]["PATH_CHANGED"]
    machine = info["NAME"].removeprefix("Padloom on ")
    assert queried.request("/?HOST_INFO", Host=f"{machine}.local").status == 200
    for headers in [{"Host": "foreign.example"}, {"Origin": "http://foreign.example"}, {"Origin": "null"}]:
        assert queried.request("/", **headers).status == queried.connect(**headers).status == 403, headers
    assert queried.request("/", "POST").status == 405

    taken = run("--audio", "null", "--midi", "none", "--osc", "off", "--oscquery", queried.port,
                status=1, env=studio.env)
    assert f"cannot serve OSCQuery on 127.0.0.1:{queried.port}" in taken.stderr
    assert "--oscquery takes" in run("--oscquery", "here", status=2).stderr
    queried.player.stop()
    player, osc = start(studio, "--audio", "null", "--midi", "none")
    osc.get("/master/tempo")
    player.stop()
    assert "OSCQuery" not in player.log_path.read_text()
