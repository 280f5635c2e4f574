"""The library: categories, copies, search, marks, renaming and the bin."""

import collections
import contextlib
import os
import random
import re
import time

import pytest

from service.osc.client import Client, bundle, message
from service.web.served import unbundle
from support.module import NO_DEVICES
from support.program import SOURCE_ROOT, run

Item = collections.namedtuple("Item", "kind name title bank category comment favourite recent own")
SOUND = "[filter]\ncutoff = {}\n[pad]\ntable_size = 4096\n"
INSTRUMENT = (SOURCE_ROOT / "tests/bench/bench-saw.xiz").read_bytes()
FOLDERS = {"patch": "banks/user", "setup": "setups"}
PREFIXES = {"patch": "", "setup": "/setup"}


class Library:
    def __init__(self, module):
        self.module, self.folder = module, module.studio.folder
        self.data = self.folder / "data/padloom"

    def put(self, path, text, encoding="utf-8"):
        (self.data / path).parent.mkdir(parents=True, exist_ok=True)
        (self.data / path).write_bytes(text.encode(encoding))
        return self.data / path

    def install(self, program, bank, *names):
        folder = self.folder / "share" / program / "banks" / bank
        folder.mkdir(parents=True)
        for number, name in enumerate(names, 1):
            (folder / f"{number:04}-{name}.xiz").write_bytes(INSTRUMENT)

    def start(self, *arguments):
        self.module.spawn(*NO_DEVICES, "--patch", self.module.studio.patch, *arguments,
                          env={"XDG_DATA_DIRS": str(self.folder / "share")})
        self.client = self.module.connect()
        return self.client

    def survey(self, path, *words):
        self.client.send(path, *words)
        replies = []
        while not replies or replies[-1][0] == path + "/item":
            replies += unbundle(self.client.socket.recv(1 << 16))
        assert replies.pop() == (path + "/end", len(replies))
        return [reply[1:] for reply in replies]

    def items(self, *words):
        return {item[1]: Item(*item) for item in self.survey("/library", *words)}

    def own(self):
        return {name: item for name, item in self.items().items() if item.own}

    def refusal(self, *words):
        self.client.send(*words)
        return self.client.refusal()

    def files(self):
        return {str(path.relative_to(self.data)) for path in self.data.rglob("*") if path.is_file()}


@pytest.fixture
def library(module):
    return Library(module)


def test_a_category_is_guessed_for_the_list_and_the_patch_alike_and_lasts_through_a_save(library):
    guesses = {"Choir Pad": "Pad", "SynGuitarAcoustic": "Guitar", "pseudo_doublebass": "Bass",
               "Sharp": "Other", "Bassoon": "Wind", "Ghost Bells 2": "Bell", "FX hell bell": "Texture",
               "Fat Saw": "Synth"}
    library.install("zynaddsubfx", "Misc", *guesses)
    library.install("zynaddsubfx", "Rhodes", "Long Ago", "Space Synth")
    library.put("banks/user/001-old.ini", '[patch]\r\ncomment = "Organ: für Café"\r\n', "utf-16")
    library.put("banks/user/002-warm pad.ini", "[pad]\nbandwidth = 9\n[PATCH]\nCategory = Verse <1>\n")
    expected = {"zynaddsubfx-Misc/" + name: category for name, category in guesses.items()}
    expected |= {"zynaddsubfx-Rhodes/Long Ago": "Keys", "zynaddsubfx-Rhodes/Space Synth": "Keys",
                 "user/old": "Organ", "user/warm pad": "Verse <1>", "factory/glass-bell": "Bell"}
    client = library.start()
    items = library.items()
    for number, (name, category) in enumerate(expected.items()):
        client.send("/load", name)
        assert (items[name].category, client.get("/patch/category") or "Other") == (category, category), name
        client.send("/save/as", f"{number}")
    items = library.items()
    assert [items[f"user/{number}"].category for number in range(len(expected))] == list(expected.values())
    assert items["night-train"] == ("setup", "night-train", "Night Train", "factory", "Setup", "", 0, 0, 0)
    assert all(item.comment.startswith(item.category + ":") for name, item in items.items()
               if name.startswith("factory/"))


def test_a_copy_shows_once_and_keeps_its_numbers(library):
    library.install("zynaddsubfx", "Reed and Wind", "Flute", "Reed", "Reed", "")
    library.install("yoshimi", "Reed_and_Wind", "Flute", "Reed", "Reed", "Reed", "Oboe")
    library.install("yoshimi", "chip", "Flute", "Bleep", "Bump")
    client = library.start()

    def installed():
        return [name for name, item in library.items().items() if "-" in item.bank]

    names = [*("zynaddsubfx-Reed and Wind/" + name for name in ("Flute", "Reed", "3-Reed", "4-")),
             "yoshimi-Reed_and_Wind/4-Reed", "yoshimi-Reed_and_Wind/Oboe",
             *("yoshimi-chip/" + name for name in ("Flute", "Bleep", "Bump"))]
    assert installed() == names
    for name in names:
        client.send("/load", name)
        assert library.items()[name].recent == 1
    assert (33, "yoshimi-Reed_and_Wind", 1, "Flute") in client.listing("/patches")
    client.send("/load", "yoshimi-Reed_and_Wind/Flute")
    assert library.items()[names[0]].recent == 1
    client.send("/favourite", "patch", "yoshimi-Reed_and_Wind/Flute", 1)
    assert len(installed()) == len(names) + 1


def test_a_search_ignores_accents_and_case_and_needs_every_word(library):
    for number, name in enumerate(["Café Pad", "Cafe\u0301 Bass", "Søren Straße", "ПЁС"], 1):
        library.put(f"banks/user/00{number}-{name}.ini", SOUND.format(100))
    library.put("setups/Soirée.ini", "")
    library.put("library.ini", "[favourites]\npatch = user/002-Café Bass.ini\n")
    library.start()
    assert [item.favourite for item in library.items("cafe").values()] == [0, 1]
    for words, count in (("cafe", 2), ("PAD  café", 1), ("soren strasse", 1), ("пес", 1), ("soiree", 1),
                         ("cafe x", 0)):
        assert len(library.items(words)) == count, words
    assert "factory/warm-blanket" in library.items("warm pad")
    assert "200 bytes" in library.refusal("/library", "x" * 201)


def test_marks_last_and_loading_writes_nothing_until_the_exit(library):
    client = library.start()
    client.send("/midi", 0xC0, 2)
    client.wait_for("/patch/name", "Glass Bell")
    client.send("/load", "sub-bass")
    client.send("/setup/load", "bass-and-piano")

    def marked(field):
        return {name: getattr(item, field) for name, item in library.items().items() if getattr(item, field)}

    recents = {"factory/glass-bell": 3, "factory/sub-bass": 2, "bass-and-piano": 1}
    assert marked("recent") == recents and not library.data.exists()
    listener = Client(library.module.studio, "127.0.0.1", client.port)
    listener.send("/subscribe/brief")
    listener.receive()
    for words in (("patch", "halo", 1), ("setup", "Night Train", 1), ("patch", "marimba", 1),
                  ("patch", "marimba", 0)):
        client.send("/favourite", *words)
    assert marked("favourite") == {"factory/halo": 1, "night-train": 1}
    assert any(listener.receive() == ("/library/changed",) for _ in range(1000))
    library.module.stop()
    client = library.start()
    assert marked("recent") == recents and marked("favourite") == {"factory/halo": 1, "night-train": 1}
    for program in range(21):
        client.send("/midi", 0xC0, program)
        client.get("/patch/name")
    assert sorted(marked("recent").values()) == [*range(1, 21)]


def test_a_damaged_file_of_marks_is_named_and_left_alone(library):
    marks = library.put("library.ini", "[favourites]\npatch = factory/008-halo.ini\nsong = x\n")
    client = library.start()
    client.send("/load", "halo")
    assert "library.ini:3: a sound is" in library.refusal("/favourite", "patch", "marimba", 1)
    assert library.items()["factory/halo"].recent == 1
    library.module.stop()
    assert marks.read_text().endswith("song = x\n") and "library.ini:3" in library.module.log()


@pytest.mark.parametrize("kind", FOLDERS)
def test_a_renamed_sound_keeps_its_program_marks_comments_and_edits(library, kind):
    prefix, bank = PREFIXES[kind], "user/" * (kind == "patch")
    number = "007-" * (kind == "patch")
    library.put(f"{FOLDERS[kind]}/{number}old.ini",
                f"; für dich\r\n[{kind}]\r\nname = Old\r\n" + SOUND.format(100), "latin-1")
    library.put(f"{FOLDERS[kind]}/taken.ini", SOUND.format(200))
    client = library.start()
    client.send(prefix + "/load", "old")
    client.send("/favourite", kind, "old", 1)
    for name, new_name, cause in (("old", "TAKEN", "already"), ("old", "../x", "a path"),
                                  ("old", "", "1 to 200"), ("missing", "x", "no such"),
                                  ("halo" if bank else "night-train", "x", "not a")):
        assert cause in library.refusal("/rename", kind, name, new_name)
    client.send("/filter/cutoff", 555)
    client.send("/rename", kind, "old", "New")
    assert [client.get(path) for path in (f"/{kind}/name", "/filter/cutoff", "/modified")] == ["New", 555, 1]
    client.send(prefix + "/save/check")
    assert client.receive() == ("/save/plan", "New", "New", "")
    assert library.own()[bank + "New"][-3:] == (1, 1, 1) and bank + "old" not in library.own()
    text = (library.data / FOLDERS[kind] / f"{number}New.ini").read_text()
    assert text == f"; für dich\n[{kind}]\nname = New\n" + SOUND.format(100)
    client.send("/filter/cutoff", 100)
    assert client.get(prefix + "/modified") == 0


def test_a_patch_with_no_number_keeps_its_program_when_renamed(library):
    for name in "abc":
        library.put(f"banks/user/{name}.ini", SOUND.format(100))
    client = library.start()
    client.send("/rename", "patch", "a", "z")
    programs = [item[2:] for item in client.listing("/patches") if item[1] == "user"]
    assert programs == [(1, "z"), (2, "b"), (3, "c")]


def test_a_setup_follows_the_patch_that_it_names(library):
    library.put("banks/user/001-halo.ini", SOUND.format(123))
    setup = library.put("setups/gig.ini", "[part/1]\npatch = Halo\n[part/2]\npatch = factory/halo\n"
                                          "[part/3]\npatch = ../banks/user/001-halo.ini\n")
    client = library.start()
    assert "gig.ini" in library.refusal("/delete", "patch", "halo")
    client.send("/rename", "patch", "halo", "mine")
    client.send("/setup/load", "gig")
    assert client.get("/part/1/filter/cutoff") == client.get("/part/3/filter/cutoff") == 123
    assert re.findall("patch = (.*)", setup.read_text()) == ["user/mine", "factory/halo", "user/mine"]


@pytest.mark.parametrize("kind", FOLDERS)
def test_set_lists_follow_a_renaming_and_stop_a_deletion(library, kind):
    sound = library.put(f"{FOLDERS[kind]}/halo.ini", SOUND.format(123))
    songs = f"; Friday\n[song/1]\npatch = factory/halo\n[song/2]\n{kind} = Halo\n"
    lists = [library.put(f"setlists/{name}.ini", songs) for name in ("open", "closed")]
    client = library.start("--setlist", "open")
    assert "setlists/" in library.refusal("/delete", kind, "halo") and sound.exists()
    change_count = client.get("/status/setlist_changes")
    client.send("/rename", kind, "halo", '<b>"New"')
    client.send("/setlist/next")
    client.wait_for("/filter/cutoff", 123)
    assert client.get("/status/setlist_changes") > change_count
    assert all(path.read_text().startswith("; Friday\n[song/1]\npatch = factory/halo\n") for path in lists)
    client.send("/filter/cutoff", 234)
    client.send(PREFIXES[kind] + "/save", '<b>"New"')
    client.send("/setlist/set", 1, "tempo", "70")
    for name in None, "closed", "open":
        client.send(*(("/setlist/load", name) if name else ("/setlist/previous",)))
        client.wait_for("/patch/name", "Halo")
        client.send("/setlist/next")
        client.wait_for("/filter/cutoff", 234)


def test_a_sound_in_an_open_list_from_elsewhere_keeps_its_name(library):
    sound = library.put("banks/user/001-mine.ini", SOUND.format(123))
    (library.folder / "gig.ini").write_text("[song/1]\npatch = mine\n")
    client = library.start("--setlist", library.folder / "gig.ini")
    for words in ("/rename", "patch", "mine", "new"), ("/delete", "patch", "mine"):
        assert "gig.ini" in library.refusal(*words) and sound.exists()
    client.send("/setlist/close")
    client.send("/rename", "patch", "mine", "new")
    assert list(library.own()) == ["user/new"]


@pytest.mark.parametrize("kind", FOLDERS)
def test_the_bin_gives_back_each_version(library, kind):
    client, prefix = library.start(), PREFIXES[kind]
    for cutoff_hz in 100, 200:
        client.send("/filter/cutoff", cutoff_hz)
        client.send(prefix + "/save", "12-string")
        client.send(prefix + "/save", "other")
        client.send("/favourite", kind, "12-string", 1)
        client.send("/delete", kind, "12-string")
    assert library.survey("/bin") == [(kind, "12-string")] * 2 and len(library.own()) == 1
    for cutoff_hz, new_name, cause in (200, "newer", "already"), (100, "older", "holds no"):
        client.send("/restore", kind, "12-String")
        assert cause in library.refusal("/restore", kind, "12-string")
        client.send("/rename", kind, "12-string", new_name)
        client.send(prefix + "/load", new_name)
        assert client.get("/filter/cutoff") == cutoff_hz
    assert not library.survey("/bin") and library.own()["user/" * (kind == "patch") + "newer"].favourite
    if kind == "patch":
        assert {"banks/user/001-older.ini", "banks/user/003-newer.ini"} < library.files()


@pytest.mark.parametrize("kind", FOLDERS)
def test_any_name_stays_text(library, kind):
    client, prefix = library.start(), PREFIXES[kind]
    client.send(f"/{kind}/name", "x")
    client.send(prefix + "/save", "x")
    client.send("/favourite", kind, "x", 1)
    name = "x"
    for new_name in ('<b>"x"</b>', "'; [a] = #", "a../b", "..\\x2f", ".hidden", "%s%n", "é" * 100,
                     "factory/halo"):
        client.send("/rename", kind, name, new_name)
        client.send("/delete", kind, new_name)
        assert library.survey("/bin") == [(kind, new_name)]
        client.send("/restore", kind, new_name)
        (item,) = library.own().values()
        client.send(prefix + "/load", item.name)
        assert (item.title, item.favourite, client.get(f"/{kind}/name")) == (new_name, 1, new_name)
        assert {os.path.dirname(path) for path in library.files()} == {"", FOLDERS[kind]}
        name = item.name


def find_sounds(library):
    """Each sound's cutoff, with its kind, its name and whether it is in the bin."""
    found = []
    for kind, home in FOLDERS.items():
        for folder in home, "bin/" + {"patch": "patches", "setup": "setups"}[kind]:
            for path in (library.data / folder).glob("*.ini"):
                cutoff_hz = re.search(r"cutoff = (\d+)\n.*table_size = 4096\n", path.read_text(), re.S)[1]
                found.append((int(cutoff_hz), kind, re.sub(r"^(\d+[-=])+", "", path.stem), folder != home))
    return sorted(found)


def test_kills_while_saving_renaming_and_deleting_lose_no_sound(library):
    kill_count, cut_short_count = 20 if os.environ.get("PADLOOM_SANITIZED") else 200, 0
    for cutoff_hz, kind in enumerate(["patch", "patch", "setup", "setup"], 101):
        library.put(f"{FOLDERS[kind]}/s{cutoff_hz}.ini", f"[{kind}]\nname = s\n" + SOUND.format(cutoff_hz))
    chance, names, sounds = random.Random(1), set(), find_sounds(library)
    for kill in range(kill_count):
        client, work = library.start(), []
        for cutoff_hz, kind, name, is_deleted in chance.sample(sounds, len(sounds)):
            work += [("/restore", kind, name)] * is_deleted
            for turn in range(10):
                new_name = f"s{cutoff_hz}k{kill}t{turn}"
                work += [(PREFIXES[kind] + "/load", name), (PREFIXES[kind] + "/save", name),
                         ("/favourite", kind, name, turn % 2), ("/rename", kind, name, new_name),
                         ("/delete", kind, new_name), ("/restore", kind, new_name)]
                name = new_name
        work.insert(chance.randrange(24), ("/patch/name",))
        client.socket.send(bundle(0, *(message(*words) for words in [*work, ("/pan",)])))
        assert client.receive()[0] == "/patch/name"
        time.sleep(chance.uniform(0, 0.01))
        library.module.process.kill()
        library.module.process.wait()
        client.socket.setblocking(False)
        cut_short_count += 1
        with client.socket, contextlib.suppress(BlockingIOError):
            assert client.receive()[0] == "/pan"
            cut_short_count -= 1
        sounds = find_sounds(library)
        assert [sound[0] for sound in sounds] == [101, 102, 103, 104]
        names |= {sound[2] for sound in sounds}
    assert cut_short_count > kill_count / 2 and len(names) > kill_count / 2
    run("check", *(path for path in library.data.rglob("*.ini") if path.name != "library.ini"))
