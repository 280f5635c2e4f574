"""The socket, the flag, and what is said over UDP to a padloom with no devices."""

import json
import socket

import numpy as np
import pytest

from service.osc.client import Client, bundle, message, start
from support.program import run

NO_DEVICES = ("--audio", "null", "--midi", "none")


def has_ipv6():
    try:
        with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as probe:
            probe.bind(("::1", 0))
        return True
    except OSError:
        return False


@pytest.mark.skipif(not has_ipv6(), reason="no IPv6 loopback")
def test_ipv6_is_served(studio):
    player, client = start(studio, *NO_DEVICES, "--set", "pan=0.5", host="::1")
    assert client.get("/pan") == 0.5
    player.stop()


def test_a_bare_port_is_on_loopback_and_must_be_free(studio):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as holder:
        holder.bind(("127.0.0.1", 0))
        port = holder.getsockname()[1]
        result = run(*NO_DEVICES, "--osc", port, env=studio.env, status=1)
    assert f"cannot listen for OSC on 127.0.0.1:{port}" in result.stderr


@pytest.mark.parametrize("setting", ["", "on", "65536", "-1", "host:9", ":9", "::1:9", "[::1]", "[]:9"])
def test_a_bad_address_is_bad_usage(studio, setting):
    assert "--osc" in run(*NO_DEVICES, "--osc", setting, env=studio.env, status=2).stderr


def values_to_try(row, random):
    if row["type"] == "real":
        low, high = row["min"], row["max"]
        return [float(np.float32(number)) for number in (low, high, random.uniform(low, high))]
    if row["type"] == "integer":
        return [row["min"], row["max"]]
    if row["full_path"].endswith(("/file", "/table")):
        return [""]
    if row["full_path"].endswith("/set"):
        return ["play/mode=mono"]
    if row["full_path"].endswith("/target"):
        return ["filter/cutoff"]
    # Six ones make a whole number of valid items in every kind of list.
    return {"choice": row.get("choices"), "text": ['Ünï; # = "x"', ""],
            "list": [[1.0] * (2 if row["full_path"] == "bind/1/range" else 6)]}[row["type"]]


def test_every_parameter_is_listed_set_and_queried_exactly(studio):
    player, client = start(studio, *NO_DEVICES)
    table = [row for row in json.loads(run("params", "--json").stdout) if not row.get("action")]
    random = np.random.default_rng(1)
    for row in table:
        path = "/" + row["full_path"]
        if row["read_only"]:
            assert client.get(path) >= 0
            continue
        before = client.get(path)
        for value in [*values_to_try(row, random), before]:
            client.send(path, *(value if isinstance(value, list) else [value]))
            assert client.get(path) == value, path
    client.send("/source", "add")  # Oscillators are listed only for an additive layer.
    listed = {item[0]: item[1:] for item in client.listing("/list")}
    assert "/setlist/next" not in listed
    for row in table:
        kind, access, low, high, unit, default, *choices = listed["/" + row["full_path"]]
        assert (kind, access == "r", unit) == (row["type"], row["read_only"], row["unit"])
        assert choices == row.get("choices", [])
        if kind in ("real", "integer"):
            assert [low, high, default] == [np.float32(row[key]) for key in ("min", "max", "default")]
        else:
            assert default == row["default"]
    player.stop()


def test_malformed_packets_are_refused_and_logged_sparingly(studio):
    player, client = start(studio, *NO_DEVICES)
    whole = bundle(0, message("/pan", 1.0), message("/patch/name", "broken"))
    packets = [b"", b"pan\0", b"/pan\0\0\0\0,b\0\0", b"/pan\0\0\0\0,b\0\0\xff\xff\xff\xff", bundle(0, b""),
               b"/" * 65000, message("/" + "a" * 300), message("/pan", float("nan")),
               *(whole[:size] for size in range(1, len(whole)) if size not in (16, 36))]
    for packet in packets:
        client.socket.send(packet)
        assert client.refusal()
    client.send("/error", "never answered")
    assert (client.get("/pan"), client.get("/patch/name")) == (0, "Test Sine")
    player.stop()
    assert 1 <= sum("malformed" in line for line in player.messages()) < len(packets) / 2


def test_patches_and_setups_are_saved_and_loaded_by_name(studio):
    player, client = start(studio, *NO_DEVICES, "--set", "filter/q=3", "--set", "pan=0.5")
    client.send("/save", "mine")
    client.send("/setup/save", "stage")
    assert "mine" in [name for _, _, _, name in client.listing("/patches")]
    client.oscsend("/part/2/load", "s", "mine")
    client.wait_for("/part/2/filter/q", 3)
    client.send("/pan", -1)
    client.send("/setup/load", "stage")
    client.wait_for("/pan", 0.5)
    player.stop()


def test_names_cannot_leave_the_bank_folders(studio):
    player, client = start(studio, *NO_DEVICES)
    client.send("/save", "mine")
    client.send("/setup/save", "stage")
    client.send("/patch/name", "Kept")
    assert client.get("/patch/name") == "Kept"

    def files():
        return {path: path.read_bytes() for path in studio.folder.rglob("*")
                if path.is_file() and path != player.log_path}

    before = files()
    climbs = [up * "../" + name for up in range(1, 6) for name in ("sine", "sine.ini")]
    for name in [str(studio.patch), str(studio.folder / "sine"), "user/../../sine", "..", "", *climbs]:
        for command in ("/load", "/part/2/save", "/setup/load", "/setup/save"):
            client.send(command, name)
            assert client.refusal().startswith(command)
    assert client.get("/patch/name") == "Kept" and files() == before
    player.stop()


def test_feedback_goes_to_a_named_port_but_never_back_into_the_server(studio):
    player, client = start(studio, *NO_DEVICES)
    listener = Client(studio, "127.0.0.1", client.port)
    client.send("/subscribe", client.port)
    client.oscsend("/subscribe", "i", listener.socket.getsockname()[1])
    client.send("/pan", 0.25)
    while listener.receive() != ("/part/1/pan", 0.25):
        pass
    assert client.get("/pan") == 0.25
    player.stop()
    assert not any(line.startswith("OSC:") for line in player.messages())
