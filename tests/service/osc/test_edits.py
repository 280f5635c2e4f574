"""Unsaved edits: telling them from playing, comparing, reverting, and the bank `recovered`."""

import time

import pytest

from devices.studio import wait_until
from service.osc.client import Client, bundle, message
from support.midi import write_midi
from support.module import NO_DEVICES
from support.program import run

PATCH = "[patch]\nname = {}\n[pad]\ntable_size = 4096\n[filter]\ncutoff = {}\n"


class Stage:
    def __init__(self, module):
        self.module, self.bank = module, module.studio.folder / "bank"
        self.data = module.studio.folder / "data/padloom"
        self.bank.mkdir()
        (self.bank / "001-first.ini").write_text(PATCH.format("First", 100))
        (self.bank / "002-second.ini").write_text(PATCH.format("Second", 200))

    def start(self, *arguments, patch="first"):
        self.module.spawn(*NO_DEVICES, "--bank", self.bank, "--patch", patch, *arguments)
        self.client = self.module.connect()
        return self.client

    def restart(self, **options):
        self.module.stop()
        return self.start("--state", self.module.state, **options)

    def flags(self):
        return [self.client.get(path) for path in ("/part/1/modified", "/setup/modified")]

    def control(self, *pairs):
        for number, value in pairs:
            self.client.send("/midi", 0xB0, number, value)

    def kept(self, kind="patches"):
        return {path.name: path.read_text() for path in (self.data / "recovered" / kind).glob("*.ini")}

    def listen(self):
        listener = Client(self.module.studio, "127.0.0.1", self.client.port)
        listener.send("/subscribe/brief")
        listener.receive()
        return listener


def await_news(listener, *start):
    wait_until(lambda: any(listener.receive()[:len(start)] == start for _ in range(50)), repr(start))


@pytest.fixture
def stage(module):
    return Stage(module)


def test_modified_follows_the_values_and_is_announced(stage):
    client = stage.start("--set", "filter/q=2")
    listener = stage.listen()
    assert stage.flags() == [0, 0]
    for path, edited, before in ("/filter/cutoff", 500, 100), ("/pan", 0.5, 0), ("/patch/author", "Me", ""):
        client.send(path, edited)
        assert stage.flags() == [path != "/pan", 1]
        await_news(listener, "/setup/modified", 1)
        client.send(path, before)
        assert stage.flags() == [0, 0]
        await_news(listener, "/setup/modified", 0)
    client.send("/layer/2/source", "pad")
    await_news(listener, "/part/1/modified", 1)
    client.send("/remove", "layer/2")
    assert stage.flags() == [0, 0]
    client.send("/filter/cutoff", 500)
    client.send("/save", "mine")
    assert stage.flags() == [0, 1]
    client.send("/filter/cutoff", 600)
    client.send("/setup/save", "mine")
    assert stage.flags() == [0, 0]


def test_clearing_a_patch_is_an_edit_that_can_be_reverted(stage):
    client = stage.start("--set", "filter/q=2")
    client.send("/compare", 1)
    client.send("/part/1/clear")
    assert client.get("/patch/name") == "" and stage.flags() == [1, 1]
    client.send("/revert")
    assert client.get("/filter/q") == 2 and stage.flags() == [0, 0]


def test_playing_is_no_edit_and_writes_nothing(stage):
    client = stage.start("--set", "bind/1/target=filter/cutoff", "--set", "bind/1/number=21")
    client.send("/macro/1/value", 0.5)
    stage.control((21, 127), (91, 127), (101, 0), (100, 6), (6, 3))
    for path, value in ("/filter/cutoff", 40000), ("/send1", 1), ("/mpe/lower", 3):
        client.wait_for(path, value)
    assert stage.flags() == [0, 0]
    client.send("/midi", 0xC0, 1)
    assert client.get("/patch/name") == "Second" and stage.flags() == [0, 0]
    stage.module.stop()
    assert not (stage.data / "recovered").exists()


def test_an_nrpn_and_a_timed_message_are_edits(stage):
    client = stage.start()
    stage.control((99, 1), (98, 4), (6, 10))
    client.wait_for("/part/1/modified", 1)
    client.send("/revert")
    assert stage.flags() == [0, 0]
    client.socket.send(bundle(time.time() + 0.1, message("/filter/q", 3.0)))
    client.wait_for("/part/1/modified", 1)


@pytest.mark.parametrize("displace", [("/midi", 0xC0, 1), ("/midi", 0xC0, 0), ("/load", "second"),
                                      ("/revert",), ("/setup/revert",), ("/remove", "part/1/patch")])
@pytest.mark.parametrize("is_comparing", [0, 1])
def test_a_displaced_edit_comes_back_by_name(stage, displace, is_comparing):
    client = stage.start()
    listener = stage.listen()
    client.send("/filter/cutoff", 555)
    client.send("/compare", is_comparing)
    client.send(*displace)
    assert client.get("/filter/cutoff") != 555 and client.get("/modified") == client.get("/comparing") == 0
    client.send("/load", "recovered/first")
    assert client.get("/filter/cutoff") == 555 and not stage.kept("setups")
    await_news(listener, "/recovered", "patch", "recovered/First")
    assert client.listing("/patches")[-1] == (16383, "recovered", 1, "First")


def test_comparing_keeps_the_macros_and_ends_with_an_edit_or_a_save(stage):
    client = stage.start()
    client.send("/filter/cutoff", 555)
    client.send("/macro/1/value", 0.5)
    client.send("/compare")
    assert [client.get(path) for path in ("/filter/cutoff", "/macro/1/value", "/modified")] == [100, 0.5, 1]
    client.send("/compare")
    assert client.get("/filter/cutoff") == 555
    for ending in [("/filter/q", 3)], [("/midi", 0xB0, *pair) for pair in ((99, 1), (98, 4), (6, 10))]:
        client.send("/compare", 1)
        for words in ending:
            client.send(*words)
        client.wait_for("/filter/cutoff", 555)
    client.send("/compare", 1)
    client.send("/save", "mine")
    assert client.get("/comparing") == client.get("/modified") == 0
    saved = (stage.data / "banks/user/001-mine.ini").read_text()
    assert all(text in saved for text in ("cutoff = 555", "q = 3", "volume = -"))


def test_the_last_twenty_are_kept_once_each(stage):
    client = stage.start()
    for cutoff_hz in [*range(1001, 1026), 1010, 1010]:
        client.send("/filter/cutoff", cutoff_hz)
        client.send("/revert")
    for name, cutoff_hz in ("recovered/First", 1010), ("recovered/6-First", 1006):
        client.send("/load", name)
        assert client.get("/filter/cutoff") == cutoff_hz
    kept_hz = [int(text.split("cutoff = ")[1].split()[0]) for text in stage.kept().values()]
    assert sorted(kept_hz) == [*range(1006, 1026)]


@pytest.mark.parametrize("name", ["../../up", '<b>"x"</b>', ".", "12-string"])
def test_any_title_stays_text(stage, name):
    client = stage.start()
    client.send("/patch/name", name)
    client.send("/revert")
    client.send("/load", "recovered/" + name)
    assert client.get("/patch/name") == name and len(stage.kept()) == 1


def test_edited_setups_are_kept_and_listed(stage):
    client = stage.start()
    for volume_db in -3, -6:
        client.send("/setup/name", "Gig")
        client.send("/part/2/volume", volume_db)
        client.send("/setup/revert")
    for name, volume_db in ("recovered/Gig", -6), ("recovered/1-Gig", -3):
        client.send("/setup/load", name)
        assert client.get("/part/2/volume") == volume_db
        assert name in run("patches", "--setups", env=stage.module.studio.env).stdout.splitlines()


def test_an_exit_with_no_state_keeps_the_edit_and_render_keeps_nothing(stage, tmp_path):
    write_midi(tmp_path / "song.mid", [(0, bytes([0xC0, 1])), (0.1, bytes([0x80, 60, 0]))])
    run("render", "--bank", stage.bank, "--patch", "first", "--set", "filter/q=3", tmp_path / "song.mid",
        "-o", tmp_path / "song.wav", env=stage.module.studio.env)
    assert not stage.data.exists()
    client = stage.start()
    client.send("/filter/cutoff", 555)
    client.send("/compare")
    assert client.get("/comparing") == 1
    stage.module.stop()
    assert "cutoff = 555" in stage.kept()["001-First.ini"]


def test_a_state_keeps_the_edit_and_the_way_back(stage):
    client = stage.start("--state", stage.module.state)
    client.send("/filter/cutoff", 555)
    client.send("/pan", 0.5)
    client.send("/compare")
    assert client.get("/filter/cutoff") == 100
    stage.restart()
    client = stage.restart()
    assert client.get("/filter/cutoff") == 555 and stage.flags() == [1, 1] and not stage.kept()
    client.send("/revert")
    assert client.get("/filter/cutoff") == 100 and stage.flags() == [0, 1]
    client.send("/setup/revert")
    assert client.get("/pan") == 0
    client.send("/filter/cutoff", 666)
    assert stage.flags() == [1, 1]
    client = stage.restart(patch="second")
    assert client.get("/modified") == 0
    client.send("/load", "recovered/First")
    assert client.get("/filter/cutoff") == 666


def test_a_split_and_a_layer_share_the_channel_and_one_program_change_replaces_one_part(stage):
    client = stage.start()
    for words, cause in (("missing", 60), "no such patch"), (("second", 0), "no key"), (("second",), "takes"):
        client.send("/split", *words)
        assert cause in client.refusal() and stage.flags() == [0, 0]
    client.send("/split", "second", "C4")
    assert client.receive() == ("/added", 2)
    client.send("/layer", "first")
    assert client.receive() == ("/added", 3)
    for key, voices in (59, 1), (60, 2):
        client.send("/note_on", 5, key, 100)
        client.wait_for("/status/voices", voices)
        assert (client.get("/part/3/key_low") <= key) == (client.get("/part/2/key_high") < key)
        client.send("/panic")
        client.wait_for("/status/voices", 0)
    client.send("/midi", 0xC4, 1)
    assert [client.get(f"/part/{part}/patch/name") for part in (1, 3)] == ["Second", "First"]


def test_learn_tells_what_it_has_bound_and_taken(stage):
    client = stage.start()
    listener = stage.listen()
    for path, taken in ("part/1/pan", ""), ("master/tempo", "part/1/pan"):
        client.send("/learn", path)
        stage.control((80, 5))
        await_news(listener, "/learned", path, "CC 80 on channel 1", taken)
    assert "CC 80 on channel 1 now sets master/tempo, and no longer part/1/pan." in stage.module.log()


@pytest.mark.parametrize("step", [("/setlist/next",), ("/setlist/go", 3), ("/midi", 0xB0, 80, 127)])
def test_a_step_keeps_an_edit_and_a_songs_overrides_are_none(stage, tmp_path, step):
    (tmp_path / "two.ini").write_text("[part/1]\npatch = second\n[part/2]\npatch = first\n")
    (tmp_path / "gig.ini").write_text("[song/1]\npatch = first\nfilter/q = 3\ntempo = 70\ntranspose = 2\n"
                                      "[song/2]\nsetup = two.ini\npart/2/filter/q = 4\npart/2/volume = -3\n"
                                      "[song/3]\npatch = second\nfilter/cutoff = 300\n")
    stage.module.spawn(*NO_DEVICES, "--bank", stage.bank, "--setlist", tmp_path / "gig.ini",
                       "--set", "bind/1/number=80", "--set", "bind/1/target=setlist/next")
    client = stage.client = stage.module.connect()
    for song in 2, 3, 2, 1:
        client.send("/macro/1/value", song / 4)
        assert stage.flags() == [0, 0]
        client.send("/setlist/go", song)
        client.wait_for("/status/song", song)
    client.send("/filter/cutoff", 555)
    assert stage.flags() == [1, 1]
    client.send(*step)
    client.wait_for("/patch/name", "Second")
    assert stage.flags() == [0, 0]
    client.send("/load", "recovered/First")
    assert [client.get(path) for path in ("/filter/cutoff", "/filter/q")] == [555, 3]
    assert list(stage.kept()) == ["001-First.ini"] and not stage.kept("setups")


def test_an_edit_that_the_next_song_carries_on_stays_unsaved(stage, tmp_path):
    (tmp_path / "gig.ini").write_text("[song/1]\npatch = first\n[song/2]\npatch = second\n")
    stage.module.spawn(*NO_DEVICES, "--bank", stage.bank, "--setlist", tmp_path / "gig.ini")
    client = stage.module.connect()
    client.send("/part/2/load", "second")
    client.send("/part/2/filter/cutoff", 555)
    for song in 2, 1, 2:
        client.send("/setlist/go", song)
        client.wait_for("/status/song", song)
        assert [client.get("/part/2/" + path) for path in ("filter/cutoff", "modified")] == [555, 1]
    client.send("/part/2/revert")
    assert client.get("/part/2/filter/cutoff") == 200
    stage.module.stop()
    assert "cutoff = 555" in stage.kept()["001-Second.ini"]


@pytest.mark.parametrize("is_named_again", [False, True])
def test_a_restart_in_a_song_loses_no_edit_and_makes_none(stage, tmp_path, is_named_again):
    (tmp_path / "gig.ini").write_text("[song/1]\npatch = first\ntempo = 70\n"
                                      "[song/2]\npatch = second\nfilter/q = 3\ntempo = 80\n")

    def start(names_list):
        stage.module.spawn(*NO_DEVICES, "--bank", stage.bank, "--state", stage.module.state,
                           *("--setlist", tmp_path / "gig.ini") * names_list)
        stage.client = stage.module.connect()
        return stage.client

    client = start(True)
    client.send("/setlist/next")
    client.wait_for("/status/song", 2)
    client.send("/filter/cutoff", 555)
    assert stage.flags() == [1, 1]
    stage.module.stop()
    client = start(is_named_again)
    client.send("/setlist/go", 1)
    client.wait_for("/master/tempo", 70)
    assert stage.flags() == [0, 0]
    client.send("/load", "recovered/Second")
    assert client.get("/filter/cutoff") == 555 and not stage.kept("setups")
