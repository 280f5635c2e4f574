"""Saving and loading by name. Each saved sound is marked with a cutoff of its own."""

import gzip
import unicodedata

import pytest

from support.module import NO_DEVICES, SMALL_TABLES
from support.program import SOURCE_ROOT, run
from service.web.served import unbundle

DISTINCT = [
    "808-bass", "909-bass", "bass", "1-bass", "3_bass", "808", "909", "0", "0-zero", "9999-top", "after",
    "12345-long", "003=pinned", "AC/DC", "AC\\DC", "ACDC", "AC\\x2fDC", "AC%2FDC", "AC.DC", "AC:DC", "a/b/c",
    "end/", "factory/halo", "user/bass", "halo", "pad", "pad.ini", "pad.INI.ini", "pad.xiz", ".pad", ".ini",
    "...And Justice", "Dr. Who", "Dr Who", "Pad!", "Pad?", "Take 1-2", "Take 12", "Oct -1", "Oct 1",
    "-", "--", "_", "~", "Café", "Cafe", "Звон", "鐘", "x²", "x2", "%s%n",
    "L" * 199 + "a", "L" * 199 + "b", "é" * 100]


class Shelf:
    """The user's patches or setups, in a running padloom."""

    def __init__(self, module, kind):
        self.module, self.is_patch = module, kind == "patch"
        self.prefix, self.title = ("", "/patch/name") if self.is_patch else ("/setup", "/setup/name")
        self.folder = module.studio.folder / "data/padloom" / ("banks/user" if self.is_patch else "setups")

    def start(self, *arguments):
        self.module.spawn(*NO_DEVICES, "--patch", self.module.studio.patch, *SMALL_TABLES, *arguments)
        self.client = self.module.connect()

    def put(self, file_name, mark, folder=None, text=""):
        path = (folder or self.folder) / file_name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"[pad]\ntable_size = 4096\n[filter]\ncutoff = {mark}\n{text}")
        return path

    def save(self, name, mark, verb="/save"):
        self.client.send("/filter/cutoff", mark)
        self.client.send(self.prefix + verb, name)
        assert self.client.get("/filter/cutoff") == mark

    def load(self, *name, verb="/load"):
        self.client.send("/filter/cutoff", 10)
        self.client.send(self.prefix + verb, *name)
        return self.client.get("/filter/cutoff")

    def check(self, *name):
        self.client.send(self.prefix + "/save/check", *name)
        path, *plan = self.client.receive()
        assert path == "/save/plan", plan
        return plan

    def programs(self):
        return {name: program for _, bank, program, name in self.client.listing("/patches") if bank == "user"}

    def names(self):
        if self.is_patch:
            return list(self.programs())
        factory = [path.stem for path in (SOURCE_ROOT / "patches/setups").iterdir()]
        self.client.send("/setups")
        *items, end = unbundle(self.client.socket.recv(1 << 16))
        assert end == ("/setups/end", len(items))
        return [name for _, name in items if name not in factory]

    def files(self):
        return {path: path.read_bytes() for path in self.module.studio.folder.rglob("*")
                if path.is_file() and path != self.module.log_path and path.parent.parent.name != "recovered"}


@pytest.fixture(params=["patch", "setup"])
def shelf(module, request):
    return Shelf(module, request.param)


@pytest.fixture
def patches(module):
    return Shelf(module, "patch")


def test_a_name_is_not_read_as_a_program_number(patches):
    patches.start()
    patches.save("808-bass", 808)
    patches.save("909-bass", 909)
    assert patches.programs() == {"808-bass": 1, "909-bass": 2}
    assert [patches.load("808-bass"), patches.load("909-bass")] == [808, 909]


def test_each_name_gets_a_file_of_its_own_inside_the_users_folder(shelf):
    shelf.start()
    before = shelf.files()
    for first_mark in 100, 200:
        for mark, name in enumerate(DISTINCT, first_mark):
            shelf.save(name, mark)
        assert sorted(shelf.names()) == sorted(DISTINCT)
        assert {name: shelf.load(name) for name in DISTINCT} == {
            name: mark for mark, name in enumerate(DISTINCT, first_mark)}
    made = shelf.files().keys() - before.keys()
    assert len(made) == len(DISTINCT) and {path.parent for path in made} == {shelf.folder}


@pytest.mark.parametrize("name", ["AC/DC", "pad.ini", ".pad", "808-bass", "pads"])
def test_a_saved_name_serves_in_flags_though_a_folder_has_it_too(shelf, tmp_path, monkeypatch, name):
    shelf.start()
    shelf.save(name, 123)
    shelf.module.stop()
    (tmp_path / "pads").mkdir()
    monkeypatch.chdir(tmp_path)
    kind = "patch" if shelf.is_patch else "setup"
    (tmp_path / "padloom.conf").write_text(f"{kind} = {name}\n")
    for arguments in [f"--{kind}", name], ["--config", tmp_path / "padloom.conf"]:
        shelf.module.spawn(*NO_DEVICES, *arguments)
        assert shelf.module.connect().get("/filter/cutoff") == 123
        shelf.module.stop()


def test_another_spelling_of_a_name_replaces_its_file(shelf):
    pairs = [("Café", "CAFÉ"), ("Mädchen", unicodedata.normalize("NFD", "Mädchen")), ("звон", "ЗВОН"),
             ("Οδός", "ΟΔΌΣ"), ("Warm Pad", "warm_pad"), ("AC/DC", "ac/dc"), ("808 Bass", "808-bass")]
    shelf.start()
    for count, (first, second) in enumerate(pairs, 1):
        shelf.save(first, 100)
        assert shelf.load(second) == 100
        shelf.save(second, 200)
        assert [shelf.load(first), shelf.load(second)] == [200, 200]
        assert len(list(shelf.folder.iterdir())) == count
        assert shelf.check(second) == [second, first, ""]


@pytest.mark.parametrize("bank", ["named", "user", "data/padloom/banks/pads"])
def test_a_save_leaves_other_banks_alone_and_its_name_then_loads_it(patches, tmp_path, bank):
    theirs = patches.put("001-strings.ini", 111, tmp_path / bank)
    patches.put("808-bass.ini", 112, tmp_path / bank)
    before = patches.files()
    patches.start(*([] if "/" in bank else ["--bank", theirs.parent]))
    patches.save("Strings", 222)
    patches.save("808-bass", 223)
    assert before.items() < patches.files().items()
    assert sorted(path.name for path in patches.folder.iterdir()) == ["001-Strings.ini", "002-808-bass.ini"]
    assert [patches.load(name) for name in ("Strings", "strings", "808-bass", "bass")] == [222, 222, 223, 112]
    assert patches.load(theirs.parent.name, 1, "strings", verb="/load/item") == 111


@pytest.mark.parametrize("files", [
    ["loose.ini"], ["001-a.ini", "loose.ini", "other.ini"], ["000-a.ini", "001-b.ini"],
    ["000-a.ini", "z.ini"], ["001-a.ini", "0001-Collides.xiz"], ["9999-a.ini"],
    ["9999-a.ini", "10000-b.ini"]], ids="+".join)
def test_a_save_takes_the_next_program_and_moves_no_other(patches, files):
    for file_name in files:
        patches.put(file_name, 100)
    before = patches.files()
    patches.start()
    expected = patches.programs()
    for mark, name in enumerate(["new", "2-newer", "new"], 200):
        patches.save(name, mark)
        expected.setdefault(name, max(expected.values()) + 1)
        assert patches.programs() == expected and patches.load(name) == mark
    assert before.items() < patches.files().items()


def test_files_from_before_keep_their_names_and_numbers(patches):
    """Version 0.1.0 gave these file names to 808-bass, Café, CAFÉ, 50%2F50 and pad.ini."""
    for mark, name in enumerate(["808-bass", "809-Café", "810-CAFÉ", "811-50%2F50", "812-pad"], 100):
        patches.put(name + ".ini", mark)
    patches.start()
    assert patches.programs() == {"bass": 808, "Café": 809, "CAFÉ": 810, "50%2F50": 811, "pad": 812}
    names = ["808-bass", "bass", "user/808-bass", "Café", "CAFÉ", "50%2F50", "pad.ini"]
    assert [patches.load(name) for name in names] == [100, 100, 100, 101, 102, 103, 104]
    patches.save("CAFÉ", 200)
    assert [patches.load("Café"), patches.load("CAFÉ")] == [101, 200]


def test_a_listed_patch_loads_though_another_is_named_like_its_address(patches):
    patches.start()
    names = ["bass", "1-bass", "user/1-bass", "user/bass"]
    for mark, name in enumerate(names, 100):
        patches.save(name, mark)
    assert [patches.load("user", program, name, verb="/load/item")
            for program, name in enumerate(names, 1)] == [100, 101, 102, 103]
    for arguments in ["user", 1, "../../../sine"], ["..", 1, "sine"], ["user", "bass"], ["user", 0, "bass"]:
        patches.client.send("/load/item", *arguments)
        assert patches.client.refusal().startswith("/load/item")


def test_a_refused_save_changes_nothing(shelf):
    shelf.start()
    shelf.client.send(shelf.title, "Kept")
    before = shelf.files()
    for name in ["", ".", "..", "../up", "a/../../up", "a/..", "/top", "./here", "~/home", "two\nlines",
                 "L" * 201, "a/" * 60]:
        _, replaced, cause = shelf.check(name)
        shelf.client.send(shelf.prefix + "/save/as", name)
        assert cause and not replaced and shelf.client.refusal().endswith(cause)
    assert shelf.files() == before and not shelf.folder.exists()
    shelf.folder.parent.mkdir(parents=True)
    shelf.folder.write_text("in the way")
    shelf.client.send(shelf.prefix + "/save/as", "Fine")
    assert "cannot make this folder" in shelf.client.refusal()
    assert shelf.client.get(shelf.title) == shelf.check()[0] == "Kept"


def test_only_save_as_renames(shelf):
    shelf.start()
    shelf.client.send(shelf.title, "Title")
    shelf.save("Plain", 100)
    assert shelf.client.get(shelf.title) == "Title"
    shelf.save("AC/DC", 200, "/save/as")
    assert shelf.client.get(shelf.title) == "AC/DC"
    for name, title in ("Plain", "Title"), ("AC/DC", "AC/DC"):
        shelf.load(name)
        assert shelf.client.get(shelf.title) == title


def test_the_name_offered_is_the_files_until_the_title_is_edited(shelf):
    shelf.start()
    shelf.client.send(shelf.title, "Song A")
    assert shelf.check() == ["Song A", "", ""]
    shelf.save("Song A", 100)
    shelf.save("Song B", 200)
    for name in "Song A", "Song B":
        shelf.load(name.lower())
        assert shelf.check() == [name, name, ""]
    shelf.client.send(shelf.title, "Song C")
    assert shelf.check() == ["Song C", "", ""]
    shelf.load("halo" if shelf.is_patch else "bass-and-piano")
    assert shelf.check() == [shelf.client.get(shelf.title), "", ""]


def test_the_name_offered_for_a_setup_survives_a_restart(module):
    setups = Shelf(module, "setup")
    setups.put("Song B.ini", 200, text="[setup]\nname = Song A\n")
    setups.client = module.start()
    setups.load("Song B")
    for expected in ["Song B", "Song B", ""], ["Song C", "", ""]:
        module.stop()
        setups.client = module.start()
        assert setups.check() == expected
        setups.client.send("/setup/name", "Song C")
        assert setups.client.get("/setup/name") == "Song C"


def test_an_import_keeps_each_name_whole_and_inside_its_folder(tmp_path):
    names = ["12 String", "6 String", "Oct -1", "Oct 1", "_", "..\\x2fup"]
    bank = tmp_path / "data/padloom/banks/mine"
    bank.mkdir(parents=True)
    for name in names:
        original = tmp_path / f"{name}.xiz"
        original.write_bytes(gzip.compress((SOURCE_ROOT / "tests/fuzz/seeds/xiz/pad.xiz").read_bytes()))
        run("import", original, "-o", bank)
    listing = run("patches", env={"XDG_DATA_HOME": str(tmp_path / "data")}).stdout
    lines = listing.split(": mine\n")[1].split("\n\n")[0].splitlines()
    assert [line.split(maxsplit=1) for line in lines] == [
        [f"{program:03}", name]
        for program, name in enumerate(["12 string", "6 string", "Oct -1", "../up", "_", "oct-1"], 1)]
