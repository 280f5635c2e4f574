"""Readiness and the watchdog, against a notification socket of the test's own."""

import os
import socket
import time

import pytest

from devices.studio import PATIENCE_S
from support.module import NO_DEVICES, SMALL_TABLES


@pytest.fixture
def manager():
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.settimeout(PATIENCE_S)
        yield listener


def listen(manager, name, **variables):
    manager.bind(str(name).replace("@", "\0", 1))
    return {"NOTIFY_SOCKET": str(name), "WATCHDOG_USEC": "200000", **variables}


@pytest.mark.parametrize("is_abstract", [False, True])
def test_it_is_ready_then_feeds_the_watchdog_then_stops(module, manager, tmp_path, is_abstract):
    name = f"@padloom-test-{os.getpid()}" if is_abstract else tmp_path / "notify"
    module.spawn(*NO_DEVICES, *SMALL_TABLES, env=listen(manager, name))
    assert manager.recv(64) == b"READY=1" and "OSC is on" in module.log()
    assert [manager.recv(64) for _ in range(3)] == [b"WATCHDOG=1"] * 3
    module.stop()
    while (message := manager.recv(64)) == b"WATCHDOG=1":
        pass
    assert message == b"STOPPING=1"


@pytest.mark.parametrize("audio", ["alsa:absent", "jack"])
def test_readiness_and_the_watchdog_do_not_wait_for_a_device(module, manager, tmp_path, audio):
    module.spawn("--audio", audio, "--midi", "none", *SMALL_TABLES, env=listen(manager, tmp_path / "notify"))
    assert manager.recv(64) == b"READY=1"
    start_s = time.monotonic()
    manager.settimeout(5)
    while time.monotonic() - start_s < 2.5:  # Longer than a stall takes to be noticed.
        assert manager.recv(64) == b"WATCHDOG=1"
    assert module.connect().get("/status/voices") == 0


def test_another_processes_watchdog_is_left_alone(module, manager, tmp_path):
    client = module.start(env=listen(manager, tmp_path / "notify", WATCHDOG_PID=str(os.getpid())))
    for _ in range(3):
        client.get("/pan")
    module.stop()
    assert [manager.recv(64), manager.recv(64)] == [b"READY=1", b"STOPPING=1"]


def test_the_watchdog_goes_hungry_when_audio_stalls(module, manager, tmp_path):
    module.studio.add_card()
    module.spawn("--audio", "alsa:card", "--midi", "none", *SMALL_TABLES,
                 env=listen(manager, tmp_path / "notify"))
    client = module.connect()
    assert [manager.recv(64), manager.recv(64)] == [b"READY=1", b"WATCHDOG=1"]
    module.studio.break_card("stall")
    start_s = time.monotonic()
    manager.settimeout(0.5)
    with pytest.raises(TimeoutError):
        while time.monotonic() - start_s < 5:
            manager.recv(64)
            client.get("/pan")
    assert time.monotonic() - start_s > 1.5


def test_the_watchdog_is_fed_while_jack_freewheels(module, manager, tmp_path):
    module.studio.start_server()
    module.spawn("--audio", "jack", "--midi", "none", *SMALL_TABLES, env=listen(manager, tmp_path / "notify"))
    assert manager.recv(64) == b"READY=1" and "through JACK" in module.log()
    client = module.connect()
    module.studio.tool("jack_freewheel", "y")
    start_s = time.monotonic()
    manager.settimeout(5)
    while time.monotonic() - start_s < 4:  # Twice as long as a stall takes to be noticed.
        assert manager.recv(64) == b"WATCHDOG=1"
        client.send("/midi", 0xC0, int(time.monotonic() * 10) % 8)
    module.studio.tool("jack_freewheel", "n")
    module.stop()
