"""What a release offered is still there, and means the same. Additions pass."""

import shlex
import struct
import time
from pathlib import Path

import pytest

from compatibility import interface, positions
from compatibility.programs import released_rows, serve
from devices.studio import PATIENCE_S, wait_until
from service.osc.client import parse
from support.module import SMALL_TABLES
from support.program import run

CUTOFF = "part/1/layer/1/filter/cutoff"
FILTER_TYPE = "part/1/layer/1/filter/type"


def test_every_parameter_keeps_its_properties():
    today, rows = interface.parameters(), released_rows("parameters.txt")
    broken = [(row[0], interface.broken_properties(interface.properties_in(row), today.get(row[0], {})))
              for row in rows]
    assert len(rows) > 1000 and [fault for fault in broken if fault[1]] == []


@pytest.mark.parametrize("path, key, value, is_allowed", [
    (CUTOFF, "number", "1", False), (CUTOFF, "max", "99999", False), (CUTOFF, "curve", "linear", False),
    (CUTOFF, "unit", "", False), (CUTOFF, "default", "1", False), (CUTOFF, "routable", "0", False),
    (CUTOFF, "instances", "47", False), (CUTOFF, "instances", "64", True),
    (FILTER_TYPE, "choices", "{},new", True), (FILTER_TYPE, "choices", "new,{}", False),
    (FILTER_TYPE, "choices", "{}s", False), (FILTER_TYPE, "choices", "off,lowpass", False),
])
def test_only_growth_would_pass(path, key, value, is_allowed):
    released = next(interface.properties_in(row) for row in released_rows("parameters.txt") if row[0] == path)
    broken = interface.broken_properties(released, released | {key: value.format(released[key])})
    assert list(broken) == ([] if is_allowed else [key])


def is_same(released, today):
    """A number may differ in its last digits, as mathematical libraries do."""
    try:
        return float(today) == pytest.approx(float(released), rel=2e-5, abs=1e-5)
    except ValueError:
        return today == released


@pytest.mark.parametrize("way", [*positions.TOPS, "index"])
def test_a_controllers_position_selects_what_it_did(way, module):
    released = positions.probes_in(row for row in released_rows("positions.txt") if row[2] == way)
    today = positions.results_of(serve(module), list(released))
    assert len(released) > 1000
    assert {probe: (result, today[probe]) for probe, result in released.items()
            if not is_same(result, today[probe])} == {}


def accepts(command, *flag):
    """The first word that is not understood is named, and nothing runs."""
    Path("a.wav").touch()
    return "'--no-such-flag'" in run(command, *flag, "--no-such-flag", status=2).stderr


@pytest.mark.parametrize("command", dict.fromkeys(row[0] for row in released_rows("commands.txt")))
def test_a_command_takes_its_flags(command):
    assert run(command, "--help").stdout
    assert [row for row in released_rows("commands.txt") if row[0] == command and not accepts(*row)] == []


@pytest.mark.parametrize("words", ["gone", "render --gone", "params --json=1", "play --rate 9"])
def test_a_lost_flag_would_be_caught(words):
    assert not accepts(*words.split())


@pytest.mark.parametrize("name", ["symbols.txt", "programs.txt"])
def test_nothing_has_left_a_list(name):
    released, today = released_rows(name), interface.LISTS[name]()
    assert released and [row for row in released if row not in today] == []


def osc_words(field):
    """Numbers are floats if they have a point."""
    def typed(word):
        if word.startswith('"'):
            return word[1:-1].replace("\\n", "\n")
        return word if not word.lstrip("-")[0].isdigit() else float(word) if "." in word else int(word)

    return [typed(word) for word in shlex.split(field, posix=False)]


def messages_in(packet):
    if not packet.startswith(b"#bundle"):
        return [parse(packet)]
    messages, packet = [], packet[16:]
    while packet:
        end = 4 + struct.unpack_from(">i", packet)[0]
        messages, packet = messages + messages_in(packet[4:end]), packet[end:]
    return messages


def is_answered(client, queries, start):
    """Reads until a reply begins so, or the query has had another answer."""
    ends = [query[0] + ending for query in queries for ending in ("", "/end")]
    for query in queries:
        client.send(*query)
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        replies = messages_in(client.socket.recv(1 << 16))
        assert "/error" not in [reply[0] for reply in replies], replies
        if any(repr(list(reply[:len(start)])) == repr(start) for reply in replies):  # Types count too.
            return True
        if any(reply[0] in ends for reply in replies):
            break
    return False


def test_osc_commands_do_and_answer_what_they_did(module):
    client = serve(module, "--record-dir", ".", *SMALL_TABLES)
    for row in released_rows("osc.txt"):
        command, *queries, reply = map(osc_words, row)
        print(*row, sep=" -> ")  # A failure shows how far it came.
        client.send(*command)
        wait_until(lambda: is_answered(client, queries, reply), "the reply")
    module.stop()
    assert Path("take.wav").exists()
