"""The state through kills in mid-save, and on a disk that is full, read-only or slow."""

import collections
import re
import signal

import pytest

from devices.studio import PATIENCE_S, wait_until
from support.module import NO_DEVICES, SMALL_TABLES
from support.program import PADLOOM


@pytest.fixture
def order(tmp_path):
    return tmp_path / "order"


@pytest.fixture
def bad_disk(order):
    return {"LD_PRELOAD": str(PADLOOM.parents[2] / "tests/service/state/libbad_disk.so"),
            "BAD_DISK": str(order)}


def kill_in_a_save(module, env, name):
    """It must load the last run's state without a word, and a new flag makes it save at once.

    Returns the call that it died in, or None if the save got through.
    """
    process = module.spawn(*NO_DEVICES, "--state", module.state, *SMALL_TABLES, "--set", f"setup/name={name}",
                           env=env)
    wait_until(lambda: process.poll() is not None or "OSC is on" in module.log(), "padloom to start")
    process.terminate()
    status = process.wait(PATIENCE_S)
    killed = re.search(r"disk: killed at (\w+)", module.log())
    assert status == (-signal.SIGKILL if killed else 0) and "state.ini" not in module.log(), module.log()
    return killed and killed[1]


def settings_in(path):
    """All but the comments."""
    text = path.read_text()
    assert text.splitlines()[-1].startswith("# End of state.")
    return re.sub(r"^#.*\n", "", text, flags=re.MULTILINE)


def test_200_kills_during_saves_each_leave_a_whole_state(module, order, bad_disk):
    module.start("--set", "setup/name=take0")
    module.stop()
    template, last = settings_in(module.state), "take0"
    kills, outcomes, call, take = collections.Counter(), set(), 0, 0
    while sum(kills.values()) < 200:
        call, take = call + 1, take + 1
        order.write_text(str(call))
        if place := kill_in_a_save(module, bad_disk, f"take{take}"):
            kills[place] += 1
        else:
            assert call > 1, "the kills do not land"
            call = 0
        name = re.search(r"take\d+", settings_in(module.state))[0]
        assert name in (last, f"take{take}") and settings_in(module.state) == template.replace("take0", name)
        assert module.files() <= {"state.ini", "state.ini.bak", "state.ini.tmp"}
        if place:
            outcomes.add("old" if name == last else "new")
        last = name
    assert set(kills) == {"open", "write", "fsync", "link", "unlink", "rename"} and outcomes == {"old", "new"}
    module.state.with_name("state.ini.tmp").write_text("# Padloom's st")
    assert module.start().get("/setup/name") == last
    module.stop()
    assert module.files() == {"state.ini", "state.ini.bak"}


def test_kills_lose_nothing_on_a_disk_without_links(module, order, bad_disk):
    module.leave_at(800.0)
    was_between_names = False
    for call in range(1, 100):
        order.write_text(str(call))
        if not kill_in_a_save(module, {**bad_disk, "BAD_DISK_HAS_NO_LINKS": "1"}, f"take{call}"):
            break
        was_between_names |= not module.state.exists()
    assert was_between_names and module.start().get("/filter/cutoff") == 800


@pytest.mark.parametrize("fault, cause", [("full", "No space left"), ("read-only", "Read-only")])
def test_a_disk_that_cannot_be_written_loses_nothing_and_warns_once(module, order, bad_disk, fault, cause):
    module.leave_at(700.0)
    module.leave_at(800.0)
    before = module.state.read_bytes(), module.backup.read_bytes()
    order.write_text(fault)
    client = module.start("--set", "filter/q=2", env=bad_disk)
    wait_until(lambda: cause in module.log(), "the warning")
    assert (client.get("/filter/cutoff"), client.get("/filter/q")) == (800, 2)
    module.stop()
    assert module.log().count(f"disk: {fault}") > 1 and module.log().count(cause) == 1
    assert (module.state.read_bytes(), module.backup.read_bytes()) == before
    assert module.files() == {"state.ini", "state.ini.bak"}


def test_a_slow_disk_holds_up_nothing_and_later_edits_are_saved(module, order, bad_disk):
    order.write_text("slow")
    client = module.start(env=bad_disk)
    wait_until(lambda: "disk: slow" in module.log(), "the save")
    client.send("/filter/cutoff", 812.0)
    assert client.get("/filter/cutoff") == 812 and not module.state.exists()
    order.unlink()
    module.stop()
    assert "= 812" in module.state.read_text()
