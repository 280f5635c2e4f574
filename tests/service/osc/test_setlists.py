"""Set lists in a running padloom: built and played by OSC, played through JACK, and kept by the state."""

import time

import numpy as np
import pytest

from devices.studio import wait_until
from service.osc.client import bundle, message, start
from service.web.served import unbundle
from support.module import SMALL_TABLES
from support.program import run

AWKWARD = ['<b>Bold</b>', 'He said "go"; it\'s # 1', "../../up", "  two\nlines  ", "[song/9]", "%s%n \\ 鐘"]
GIG = "[song/1]\npatch = halo\n[song/2]\npatch = soft-keys\ntempo = 70\n[song/3]\npatch = glass-bell\n"


def survey(client, path):
    client.send(path)
    replies = []
    while not replies or replies[-1][0] != path + "/end":
        replies += unbundle(client.socket.recv(1 << 16))
        assert replies[-1][0] != "/error", replies
    return replies[:-1]


def titles(client):
    return [reply[2] for reply in survey(client, "/setlist") if reply[0] == "/setlist/item"]


def level_db(sound, hz):
    window = np.blackman(len(sound))
    turning = np.exp(-2j * np.pi * hz * np.arange(len(sound)) / 48000)
    return 20 * np.log10(abs(np.sum(sound * window * turning)) / np.sum(window) * np.sqrt(2) + 1e-12)


def values(client, *paths):
    return [client.get(path) for path in paths]


@pytest.fixture
def gig(studio):
    """Through JACK, with song 1 on the left and song 2, an octave up, on the right."""
    (studio.folder / "up.ini").write_text("[part/1]\npatch = sine.ini\ntranspose = 12\nvolume = -6\n")
    (studio.folder / "gig.ini").write_text("[song/1]\npatch = sine.ini\npart/1/pan = -1\n"
                                           "[song/2]\nsetup = up.ini\npart/1/pan = 1\n")
    studio.start_server()
    keys = studio.add_keyboard()
    player, client = start(studio, "--setlist", studio.folder / "gig.ini", "--set", "master/max_load=0",
                           "--set", "bind/1/number=80", "--set", "bind/1/target=setlist/next")
    for side, port in (("l", "left"), ("r", "right")):
        studio.tool("jack_connect", "padloom:out_" + side, "keys-tape:" + port)
    keys.tape.listen(0.5)  # The neighbour is cued once the settings have rested.
    client.wait_for("/status/building", 0)
    yield keys, client
    player.stop()


def onset(sound):
    return np.flatnonzero(abs(sound) > 1e-6)[0]


def test_by_midi_a_note_with_the_step_is_on_its_frame_and_the_chord_rings_on(gig):
    keys, client = gig
    keys.play((0, (0x90, 57, 127)), (0, (0x90, 64, 127)))
    keys.tape.wait_for_sound()
    keys.tape.listen(0.2)
    begin = keys.play((300, (0xB0, 80, 127)), (300, (0x90, 72, 127)))
    before, after = keys.tape.read(begin - 9600, 0.2), keys.tape.read(begin, 0.3)
    assert onset(after[:, 1]) in range(300, 304)
    assert level_db(after[2400:, 1], 1046.5) > -25
    for hz in (220, 329.63):
        assert level_db(after[:, 0], hz) == pytest.approx(level_db(before[:, 0], hz), abs=0.1)
    assert client.get("/status/song") == 2


def test_by_osc_the_notes_on_either_side_of_a_step_start_together(gig):
    keys, client = gig
    begin = keys.tape.position()
    client.socket.send(bundle(time.time() + 0.5, message("/note_on", 1, 57, 127), message("/setlist/next"),
                              message("/note_on", 1, 72, 127)))
    keys.tape.wait_for_sound()
    keys.tape.listen(0.3)
    sound = keys.tape.read(begin, (keys.tape.position() - begin) / 48000)
    assert abs(onset(sound[:, 0]) - onset(sound[:, 1])) < 4
    assert level_db(sound[-9600:, 0], 220) > -25 and level_db(sound[-9600:, 1], 1046.5) > -25


def test_a_list_is_built_edited_and_stepped_through(module):
    client = module.start()
    client.send("/setlist/next")
    assert "no set list" in client.refusal()
    client.send("/setlist/new", "Friday")
    for name in ("halo", "soft-keys", "glass-bell"):
        client.send("/setlist/add", "patch", name)
    client.send("/setlist/set", 2, "tempo", "70")
    client.send("/setlist/go", 2)
    assert values(client, "/status/song", "/patch/name", "/master/tempo") == [2, "Soft Keys", 70]
    client.send("/setlist/move", 2, 1)
    assert (titles(client), client.get("/status/song")) == (["Soft Keys", "Halo", "Glass Bell"], 1)
    client.send("/setlist/remove", 2)
    client.send("/setlist/next")
    assert (client.get("/patch/name"), client.get("/master/tempo")) == ("Glass Bell", 120)
    client.send("/setlist/close")
    assert (client.get("/status/songs"), client.get("/patch/name")) == (0, "Glass Bell")
    assert survey(client, "/setlists") == [("/setlists/item", "Friday")]
    client.send("/setlist/load", "friday")
    assert (titles(client), client.get("/patch/name")) == (["Soft Keys", "Glass Bell"], "Soft Keys")
    outside = str(module.studio.patch)
    for bad, cause in [(("go", 3), "ends at song 2"), (("remove", 3), "no song 3"),
                       (("new", "FRIDAY"), "already"), (("add", "patch", outside), "are named"),
                       (("load", "../friday"), "no set list"), (("set", 1, "tempo", "fast"), "fast"),
                       (("set", 1, "layer/1/wave/1/file", outside), "wave file"),
                       (("set", 1, "part/2/patch", outside), "one patch"), (("set", 1, "a=b", "c"), "key")]:
        client.send("/setlist/" + bad[0], *bad[1:])
        assert cause in client.refusal()
    assert titles(client) == ["Soft Keys", "Glass Bell"]
    module.stop()


def test_names_and_notes_stay_text(module):
    client = module.start()
    client.send("/setlist/new", "../gig")
    assert "a path, not a name" in client.refusal()
    client.send("/setlist/new", '<b>"AC/DC"')
    for song, text in enumerate(AWKWARD, 1):
        client.send("/setlist/add", "patch", "halo")
        client.send("/setlist/set", song, "name", text)
        client.send("/setlist/set", song, "notes", text)
    written = survey(client, "/setlist")
    assert [reply[3] for reply in written if reply[2:3] == ("notes",)] == titles(client) == AWKWARD
    module.stop()
    assert len(list((module.studio.folder / "data/padloom/setlists").iterdir())) == 1
    client = module.start()
    assert survey(client, "/setlist") == written and written[0][1] == '<b>"AC/DC"'
    module.stop()


def test_the_state_keeps_the_place_the_edits_and_what_lies_under_the_song(module, tmp_path):
    (tmp_path / "gig.ini").write_text(GIG)
    flags = ("--setlist", tmp_path / "gig.ini", *SMALL_TABLES)
    client = module.start(*flags)
    client.send("/master/tempo", 133.0)
    client.send("/setlist/next")
    client.send("/filter/cutoff", 777.0)
    assert client.get("/master/tempo") == 70
    module.stop()
    for again in (flags, ()):
        client = module.start(*again)
        assert values(client, "/status/song", "/filter/cutoff", "/master/tempo") == [2, 777, 70]
        module.stop()
    client = module.start()
    client.send("/setlist/next")
    assert (client.get("/patch/name"), client.get("/master/tempo")) == ("Glass Bell", 133)
    client.send("/setlist/close")
    assert client.get("/status/songs") == 0
    module.stop()
    assert module.start().get("/status/songs") == 0
    module.stop()
    assert run("check", module.state).stderr == ""


def test_a_step_reaches_the_state_with_no_clean_exit(module, tmp_path):
    (tmp_path / "gig.ini").write_text(GIG)
    module.start("--setlist", tmp_path / "gig.ini").send("/setlist/go", 3)
    wait_until(lambda: module.state.exists() and "Glass Bell" in module.state.read_text(), "the state")
    module.process.kill()
    module.process.wait()
    assert module.start().get("/status/song") == 3
    module.stop()


def test_check_fails_a_list_with_a_missing_sound(tmp_path):
    (tmp_path / "gig.ini").write_text(GIG)
    assert "set list" in run("check", tmp_path / "gig.ini").stdout
    (tmp_path / "gig.ini").write_text(GIG.replace("soft-keys", "absent"))
    said = run("check", tmp_path / "gig.ini", status=1).stderr
    assert "gig.ini:4: " in said and "1 of its 3 songs" in said


def test_comments_are_kept_in_a_copy_that_later_edits_leave_alone(module):
    path = module.studio.folder / "data/padloom/setlists/gig.ini"
    path.parent.mkdir(parents=True)
    path.write_text(GIG + 'name = 7" single ; the last one\n')
    written = path.read_text()
    for notes in ('A "b; c" # d', "e"):
        client = module.start("--setlist", "gig")
        client.send("/setlist/set", 1, "notes", notes)
        assert ("/setlist/line", 1, "notes", notes) in survey(client, "/setlist")
        module.stop()
    assert path.with_suffix(".ini.bak").read_text() == written != path.read_text()
