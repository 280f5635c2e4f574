"""What hosts read: the libraries' symbols, the ports and the presets."""

import json
import os
import re
import shutil
from collections import Counter
from pathlib import Path

import pytest

from plugin.bundle import BUNDLE, drive, ports, presets
from support.program import SANITIZED, SOURCE_ROOT, run

ZYN_BANKS = Path("/usr/share/zynaddsubfx/banks")


@pytest.mark.parametrize("library, symbol",
                         [("padloom.so", "lv2_descriptor"), ("padloom_ui.so", "lv2ui_descriptor")])
def test_a_library_exports_only_its_descriptor_and_links_no_toolkit_or_device(library, symbol):
    if library == "padloom_ui.so" and not (BUNDLE / library).exists():
        pytest.skip("built without the editor")
    symbols = run("--dynamic", "--defined-only", "--just-symbols", BUNDLE / library, program="nm").stdout
    assert symbols.split() == [symbol]
    linked = run(BUNDLE / library, program="ldd").stdout
    assert "libc.so" in linked
    assert not re.search("gtk|gdk|Qt|webkit|libX11|jack|asound|avahi|dbus|libpadloom", linked)


def test_the_ports_are_the_offsets_of_the_table_in_pages_of_four():
    table = {row["path"]: row for row in json.loads(run("params", "--json").stdout)
             if row["path"].startswith("offset/")}
    controls = ports()[5:]
    assert [int(port["index"]) for port in ports()] == list(range(5 + len(table)))
    assert ({f"offset/{port['symbol']}": [float(port[key]) for key in ("minimum", "maximum", "default")]
             for port in controls} == {path: [float(row[key]) for key in ("min", "max", "default")]
                                       for path, row in table.items()})
    assert set(Counter(port["group"] for port in controls).values()) == {4}
    assert all(len(port["name"]) <= 12 and float(port["default"]) == 0 for port in controls)


def restored(texts, folder):
    """The setup that each preset gives."""
    for number, text in enumerate(texts):
        (folder / f"{number}.in").write_text(f"urn:padloom:patch\n{text}")
    drive(*(line for n in range(len(texts)) for line in (f"restore {n}.in", f"save {n}.out")), cwd=folder)
    return [(folder / f"{number}.out").read_text() for number in range(len(texts))]


def test_every_factory_patch_is_a_preset_in_the_bank_of_its_category(tmp_path):
    found = presets(BUNDLE)
    files = sorted((SOURCE_ROOT / "patches/factory").glob("*.ini"))
    assert sorted(found.values()) == sorted(file.read_text() + "; end\n" for file in files)
    assert {("Pad", "Wide Pad"), ("Bell", "Marimba")} <= set(found)
    for (bank, name), setup in zip(found, restored(found.values(), tmp_path)):
        assert name in setup and f"{bank}: " in setup


@pytest.fixture
def home(tmp_path):
    (tmp_path / "data/padloom/banks/user").mkdir(parents=True)
    return {"HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path / "data"),
            "XDG_DATA_DIRS": str(tmp_path / "share")}


def test_own_and_installed_banks_become_presets_that_need_no_file(tmp_path, home):
    odd = 'a "b" \\ <c> ; . ü 100%'
    banks = tmp_path / "data/padloom/banks"
    (banks / "user" / f"001-{odd}.ini").write_text('[patch]\ncomment = "x\\"\\"\\" 🎹"\n')
    (banks / odd).mkdir()
    (banks / odd / os.fsdecode(b"002-bad\xff.ini")).write_text("[pitch]\nfine = 7\n")
    (tmp_path / "other/user").mkdir(parents=True)
    (tmp_path / "other/user/001-twin.ini").write_text("[pitch]\nfine = 8\n")
    installed = tmp_path / "share/zynaddsubfx/banks/Pads"
    installed.mkdir(parents=True)
    shutil.copy(sorted(ZYN_BANKS.glob("Pads/*.xiz"))[0], installed / "0003-Zyn Pad.xiz")
    assert run("presets", "--bank", tmp_path / "other/user", env=home).stdout.startswith("4 written")
    shutil.rmtree(tmp_path / "data")
    shutil.rmtree(tmp_path / "share")

    found = presets(tmp_path / ".lv2/padloom-banks.lv2")
    setups = dict(zip(found, restored(found.values(), tmp_path)))
    assert "🎹" in setups.pop(("user (2)", odd))
    assert "fine = 7" in setups.pop((odd, "bad\ufffd"))
    assert "fine = 8" in setups.pop(("user", "twin"))
    (bank, _), setup = setups.popitem()
    assert bank == "zynaddsubfx-Pads" and "[part/1/layer/1/" in setup and not setups


def test_writing_again_drops_what_has_gone_and_names_what_is_broken(tmp_path, home):
    banks, bundle = tmp_path / "data/padloom/banks", tmp_path / "lv2/padloom-banks.lv2"
    (banks / "old").mkdir()
    for name in "user/001-a.ini", "old/001-b.ini":
        (banks / name).write_text("[pitch]\nfine = 7\n")
    run("presets", "-o", bundle.parent, env=home)
    (bundle / "notes.txt").touch()
    shutil.rmtree(banks / "old")
    (banks / "user/002-broken.ini").write_text("[pitch]\nfine = high\n")
    result = run("presets", "-o", bundle.parent, env=home, status=1)
    assert "002-broken.ini:2: " in result.stderr and result.stdout.endswith(", 1 failed\n")
    assert list(presets(bundle)) == [("user", "a")] and len(list(bundle.iterdir())) == 3


@pytest.mark.skipif(SANITIZED, reason="a sanitizer's own files need room")
def test_a_full_disk_leaves_the_old_presets_whole(tmp_path, home):
    patch, bundle = tmp_path / "data/padloom/banks/user/001-a.ini", tmp_path / ".lv2/padloom-banks.lv2"
    patch.write_text("[pitch]\nfine = 7\n")
    run("presets", env=home)
    before = {file.name: file.read_bytes() for file in bundle.iterdir()}
    for number in range(2, 30):
        shutil.copy(patch, patch.with_name(f"{number:03}-more.ini"))
    result = run("-c", 'trap "" XFSZ; ulimit -f 2; exec "$PADLOOM" presets', program="sh", env=home, status=1)
    assert "cannot write" in result.stderr
    assert {file.name: file.read_bytes() for file in bundle.iterdir()} == before
