"""What Avahi's real daemon hears from padloom. It runs in namespaces of its own, with a private D-Bus."""

import ctypes
import re
import signal
import subprocess

import pytest

from devices.studio import wait_until
from service.osc.client import start
from support.network import raise_loopback

BUS = """<busconfig><listen>unix:path={}</listen><auth>EXTERNAL</auth><policy context="default">
<allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
</policy></busconfig>"""
NEW_MOUNT_NAMESPACE = 0x20000
QUIET = ["--audio", "null", "--midi", "none"]
KNOWN = 'The network knows this as "Padloom on box{}".'


@pytest.fixture(scope="module", autouse=True)
def private_machine(tmp_path_factory):
    """The daemon wants its runtime folder to belong to its own user, and here there is only root."""
    raise_loopback()
    assert ctypes.CDLL(None).unshare(NEW_MOUNT_NAMESPACE) == 0
    subprocess.run(["mount", "--make-rprivate", "/"], check=True)
    folder = tmp_path_factory.mktemp("etc")
    for name, rest in [("passwd", "0:0::/:/bin/false"), ("group", "0:")]:
        (folder / name).write_text(f"root:x:{rest}\navahi:x:{rest}\n")
        subprocess.run(["mount", "--bind", folder / name, f"/etc/{name}"], check=True)
    subprocess.run(["mount", "-t", "tmpfs", "none", "/run"], check=True)


def start_bus(studio):
    path = studio.folder / "bus"
    (studio.folder / "bus.conf").write_text(BUS.format(path))
    bus = studio.spawn("dbus-daemon", "--nofork", "--config-file", studio.folder / "bus.conf")
    wait_until(path.exists, "the bus")
    return bus


def start_daemon(studio, more=""):
    config, log_path = studio.folder / "avahi.conf", studio.folder / "avahi.log"
    config.write_text("[server]\nhost-name=box\n" + more)
    with log_path.open("w") as log:
        daemon = studio.spawn("/usr/sbin/avahi-daemon", "--file", config, "--no-drop-root", "--no-chroot",
                              "--no-rlimits", stderr=log)
    wait_until(lambda: "Network interface enumeration completed" in log_path.read_text(), "Avahi")
    return daemon


def end(process):
    process.terminate()
    process.wait()


def browse(studio):
    """The name, type, port and text of each service."""
    lines = studio.tool("avahi-browse", "--all", "--parsable", "--resolve", "--terminate", "--no-db-lookup")
    rows = [re.sub(r"\\(\d{3})", lambda code: chr(int(code[1])), line).split(";")
            for line in lines.splitlines() if line.startswith("=")]
    return {(row[3], row[4], int(row[8]), row[9]) for row in rows}


def test_only_what_listens_beyond_loopback_is_announced_and_a_taken_name_is_left(studio):
    start_bus(studio)
    start_daemon(studio)
    first = studio.play(*QUIET, "--osc", "0.0.0.0:7770", "--oscquery", "0.0.0.0:7772",
                        "--web", "0.0.0.0:7771")
    first.wait_for(KNOWN.format(""))
    first.log_path = first.log_path.rename(studio.folder / "first.log")
    second = studio.play(*QUIET, "--osc", "[::]:8770", "--oscquery", "8772", "--web", "8771")
    second.wait_for(KNOWN.format(" #2"))
    staying = {("Padloom on box #2", "_osc._udp", 8770, "")}
    assert browse(studio) == staying | {("Padloom on box", "_osc._udp", 7770, ""),
                                        ("Padloom on box", "_oscjson._tcp", 7772, ""),
                                        ("Padloom on box", "_http._tcp", 7771, '"path=/"')}
    first.stop()
    wait_until(lambda: browse(studio) == staying, "the services to go")
    second.stop()


def test_the_bus_and_the_daemon_may_come_late_restart_and_hang(studio):
    player, osc = start(studio, *QUIET, host="0.0.0.0")
    osc.get("/master/tempo")
    before = player.messages()
    bus = start_bus(studio)
    daemon = start_daemon(studio)
    player.wait_for(KNOWN.format(""))
    end(daemon)
    daemon = start_daemon(studio)
    player.wait_for(KNOWN.format(""), 2)
    end(bus)
    end(daemon)
    start_bus(studio)
    daemon = start_daemon(studio)
    player.wait_for(KNOWN.format(""), 3)
    assert browse(studio) == {("Padloom on box", "_osc._udp", osc.port, "")}
    assert player.messages() == before + [KNOWN.format("")] * 3
    daemon.send_signal(signal.SIGSTOP)
    studio.callback(daemon.send_signal, signal.SIGCONT)
    osc.get("/master/tempo")
    player.stop()


def test_a_daemon_that_refuses_is_reported(studio):
    start_bus(studio)
    start_daemon(studio, "[publish]\ndisable-user-service-publishing=yes\n")
    player = studio.play(*QUIET, "--osc", "0.0.0.0:0")
    player.wait_for("warning: Avahi does not announce this to the network: Not permitted")
    player.stop()
