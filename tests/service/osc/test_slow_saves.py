"""Saves by name, on a disk whose fsync lasts as long as the test likes, whichever thread calls it."""

import time

import pytest

from devices.studio import PATIENCE_S, wait_until
from service.osc.client import Client
from support.module import NO_DEVICES, SMALL_TABLES
from support.program import PADLOOM


class Stage:
    """A padloom on that disk, a client that saves, and another."""

    def __init__(self, module):
        self.module, folder = module, module.studio.folder
        self.order, self.data = folder / "order", folder / "data/padloom"
        (folder / "bank").mkdir()
        (folder / "bank/001-next.ini").write_text("[patch]\nname = Next\n[pad]\ntable_size = 4096\n")
        module.spawn(*NO_DEVICES, "--patch", module.studio.patch, *SMALL_TABLES, "--bank", folder / "bank",
                     env={"LD_PRELOAD": str(PADLOOM.parents[2] / "tests/service/state/libbad_disk.so"),
                          "BAD_DISK": str(self.order), "BAD_DISK_IS_SHARED": "1"})
        self.saver = module.connect()
        self.other = Client(module.studio, "127.0.0.1", self.saver.port)

    def save_slowly(self, verb, name):
        self.order.write_text("slow")
        self.saver.send(verb, name)
        wait_until(lambda: "disk: slow" in self.module.log(), "the save")

    def end_slowness(self, then=""):
        self.order.with_name("next").write_text(then)
        self.order.with_name("next").replace(self.order)

    def saved(self):
        return {path.name: path.read_text() for path in self.data.rglob("*")
                if path.is_file() and path.parent.parent.name != "recovered"}


@pytest.fixture
def stage(module):
    stage = Stage(module)
    yield stage
    stage.end_slowness()


def test_notes_edits_programs_and_queries_go_on_while_copies_are_written(stage):
    saver, other = stage.saver, stage.other
    saver.send("/filter/cutoff", 111)
    stage.save_slowly("/save", "first")
    for cutoff_hz, verb in (222, "/save"), (333, "/setup/save"):
        saver.send("/filter/cutoff", cutoff_hz)
        saver.send(verb, "later")
    saver.send("/pan")
    saver.send("/note_on", 1, 60, 100)
    other.wait_for("/status/voices", 1)
    saver.send("/midi", 0xC0, 0)
    other.wait_for("/patch/name", "Next")
    saver.socket.setblocking(False)
    with pytest.raises(BlockingIOError):
        saver.receive()
    saver.socket.settimeout(PATIENCE_S)
    assert not list(stage.data.rglob("*.ini"))

    stage.end_slowness()
    assert saver.receive() == ("/pan", 0)
    saved = stage.saved()
    assert sorted(saved) == ["001-first.ini", "002-later.ini", "later.ini"]
    assert all(f"cutoff = {111 * count}" in saved[name] for count, name in enumerate(sorted(saved), 1))


def test_anyones_listing_and_load_see_the_save_and_later_edits_stay_later(stage):
    stage.saver.send("/filter/cutoff", 111)
    stage.save_slowly("/save", "mine")
    stage.other.send("/filter/cutoff", 222)
    stage.other.send("/save/check", "mine")
    stage.other.send("/load", "mine")
    stage.saver.send("/filter/q", 3)
    stage.saver.send("/save", "again")
    stage.saver.send("/part/2/load", "again")
    time.sleep(0.1)
    stage.end_slowness()
    assert stage.other.receive() == ("/save/plan", "mine", "mine", "")
    for part in 1, 2:
        assert [stage.saver.get(f"/part/{part}/filter/{name}") for name in ("cutoff", "q")] == [111, 3]


def test_a_failure_is_answered_first_and_changes_nothing(stage):
    stage.save_slowly("/save/as", "Lost")
    stage.saver.send("/patch/name")
    stage.other.get("/pan")
    stage.end_slowness("broken")
    refusal = stage.saver.refusal()
    assert refusal.startswith("/save/as: ") and "Input/output error" in refusal
    assert refusal in stage.module.log()
    assert stage.saver.receive() == ("/patch/name", "Test Sine") and stage.saved() == {}
    with stage.module.studio.patch.open("a") as patch:
        patch.write("[filter]\nq = 5\n")
    stage.saver.wait_for("/filter/q", 5)


@pytest.mark.parametrize("message, title", [
    (("/pan", 0.5), "Saved"), (("/patch/name", "Typed"), "Typed"), (("/midi", 0xC0, 0), "Next")])
def test_a_new_title_gives_way_to_what_came_later(stage, message, title):
    stage.save_slowly("/save/as", "Saved")
    stage.other.send(*message)
    stage.other.wait_for("/patch/name", "Test Sine" if title == "Saved" else title)
    stage.end_slowness()
    assert stage.saver.get("/patch/name") == title and "name = Saved" in stage.saved()["001-Saved.ini"]


def test_more_saves_and_messages_than_can_wait_are_all_carried_out(stage):
    stage.save_slowly("/save", "0")
    for number in range(1, 40):
        stage.saver.send("/filter/cutoff", 100 + number)
        stage.saver.send("/save", str(number))
    for number in range(4200):
        stage.saver.send("/filter/cutoff", 1000 + number)
        if number % 50 == 0 and number < 4000:
            time.sleep(0.01)  # The socket's own buffer is small.
    stage.end_slowness()
    stage.saver.wait_for("/filter/cutoff", 5199)
    saved = stage.saved()
    for number in range(1, 40):
        assert f"cutoff = {100 + number}\n" in saved[f"{number + 1:03}-{number}.ini"]


def test_the_exit_waits_for_every_save(stage):
    stage.save_slowly("/save/as", "first")
    stage.saver.send("/setup/save", "second")
    time.sleep(0.1)
    stage.module.process.terminate()
    time.sleep(0.5)
    assert stage.module.process.poll() is None
    stage.end_slowness()
    assert stage.module.process.wait(PATIENCE_S) == 0
    assert sorted(stage.saved()) == ["001-first.ini", "second.ini"]
    assert "name = first" in stage.saved()["second.ini"]
