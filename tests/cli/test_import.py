"""`padloom import`, and the commands that take a ZynAddSubFX or Yoshimi instrument for a patch."""

import gzip
import re
import shutil
from pathlib import Path

import pytest

from support.macros import Knobs, macros_in
from support.program import SOURCE_ROOT, render, run

PACKAGED = Path("/usr/share/zynaddsubfx/banks")
OURS = SOURCE_ROOT / "tests/fuzz/seeds/xiz"
SMALL_TABLES = ("--set", "master/table_memory=8")


def instrument(path, source="pad.xiz"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(gzip.compress((OURS / source).read_bytes()))
    return path


def files_in(folder):
    return sorted(str(path.relative_to(folder)) for path in Path(folder).rglob("*") if path.is_file())


@pytest.mark.parametrize("original", [
    OURS / "pad.xiz", OURS / "add.xiz", OURS / "kit.xiy", PACKAGED / "Pads/0001-Sine Pad.xiz",
    PACKAGED / "Drums/0001-Drums Kit1.xiz", PACKAGED / "Choir and Voice/0065-Vocal Morph 1.xiz",
], ids=lambda path: path.name)
def test_an_import_renders_exactly_as_its_original(original, phrase):
    if not original.exists() and PACKAGED in original.parents:
        pytest.skip("zynaddsubfx-data is not installed")
    run("import", original, "-o", "patch.ini")
    for patch, output in (original, "original.wav"), ("patch.ini", "imported.wav"):
        sound = render(phrase, output, "--patch", patch, "--tail", 0, *SMALL_TABLES)
    assert abs(sound.samples).max() > 0.001
    assert Path("original.wav").read_bytes() == Path("imported.wav").read_bytes()


@pytest.mark.parametrize("original, names", [
    (PACKAGED / "Strings/0044-Saw Pad.xiz", "Tone Spread Motion Release"),
    (PACKAGED / "Strings/0006-Saw Strings 6.xiz", "Tone Spread Tremolo Release"),
    (PACKAGED / "Arpeggios/0006-Arpeggio6.xiz", "Tone Spread Motion Space"),
    (PACKAGED / "Bass/0004-Bass 4.xiz", "Tone Spread Vibrato Release"),
    (PACKAGED / "olivers-100/0062-Distorted BIG Bass.xiz", "Tone Spread Motion Release Drive"),
    (PACKAGED / "Laba170bank/0005-BrightLead.xiz", "Tone Spread Motion Release Modulation"),
], ids=lambda value: getattr(value, "name", ""))
def test_an_instrument_gets_macros_that_act_only_when_moved(original, names):
    if not original.exists():
        pytest.skip("zynaddsubfx-data is not installed")
    run("import", original, "-o", "patch.ini")
    knobs = Knobs(macros_in("patch.ini"), "--patch", original, *SMALL_TABLES)
    assert [name for name, _ in knobs.macros.values()] == names.split()
    for number in knobs.macros:
        assert knobs.take({number: 0}).change_db(knobs.take({number: 1})) > 2.5, number
    bare = re.sub(r"\[(macro|route)/\d+\]\n(\w.*\n)*", "", Path("patch.ini").read_text())
    Path("bare.ini").write_text(bare)
    assert (Knobs({}, "--patch", "bare.ini", *SMALL_TABLES).take({}).bands == knobs.take({}).bands).all()


def test_credits_and_warnings_are_kept():
    warnings = run("import", instrument("kit.xiy", "kit.xiy"), "-o", "kit.ini").stderr.splitlines()
    lines = Path("kit.ini").read_text().splitlines()
    assert warnings and lines[:len(warnings) + 1] == [
        "; Imported from kit.xiy", *("; " + warning[warning.index("warning: "):] for warning in warnings)]
    assert 'author = "Zoë & Al"' in lines and r'comment = "Two lines;\nthe second"' in lines
    assert run("check", "kit.ini").stderr == ""


def test_a_folder_of_banks_keeps_its_shape_and_a_bad_file_stops_no_other():
    instrument("banks/My Pads/0001-Dr. Who  2.xiz")
    instrument("banks/My Pads/Loose.XIZ")
    instrument("banks/Kits/0130-Kit.xiz")
    instrument("banks/Kits/0130-Kit.xiy", "kit.xiy")
    Path("banks/Kits/0002-Cut.xiz").write_bytes(Path("banks/Kits/0130-Kit.xiz").read_bytes()[:-20])
    result = run("import", "banks/", "-o", "out", status=1)
    assert result.stdout == "3 imported, 1 failed\n" and "0002-Cut.xiz:" in result.stderr
    assert files_in("out") == ["Kits/130-kit.ini", "My Pads/001-dr.-who-2.ini", "My Pads/002-loose.ini"]
    assert "0130-Kit.xiy" in Path("out/Kits/130-kit.ini").read_text()
    run("import", "banks/My Pads", "-o", "one")
    run("import", "banks/Kits/0130-Kit.xiz", "-o", "one")
    assert files_in("one") == ["001-dr.-who-2.ini", "002-loose.ini", "130-kit.ini"]
    assert "no .xiz or .xiy files" in run("import", "one", "-o", "again", status=1).stderr


@pytest.mark.parametrize("output", ["a.xiz", "link.ini", "b.xiz"])
def test_no_instrument_is_replaced(output):
    before = Path(instrument("a.xiz")).read_bytes()
    shutil.copy("a.xiz", "b.xiz")
    Path("link.ini").symlink_to("a.xiz")
    assert run("import", "a.xiz", "-o", output, status=1).stderr.splitlines()[-1].startswith(output + ": ")
    assert Path(output).read_bytes() == before


def test_the_other_commands_take_an_instrument():
    assert run("check", instrument("download")).stdout == "download: ok, instrument 'Small Pad'\n"
    run("plot", "download", "-o", "plot.svg")
    assert "Small Pad" in Path("plot.svg").read_text()
    assert run("table", "download", "-o", "out").stdout == "out/small-pad.sfz\n"


def test_installed_banks_are_listed_after_ours(tmp_path):
    places = {"HOME": str(tmp_path), "XDG_DATA_HOME": "", "XDG_DATA_DIRS": str(tmp_path / "share")}
    ours = run("patches", env=places).stdout
    instrument("banks/Mine/0007-Own.xiz")
    instrument("share/zynaddsubfx/banks/Pads/0001-Soft Pad.xiz")
    instrument(".local/share/yoshimi/found/yoshimi/banks/Pads/0160-Last.xiy")
    assert run("patches", env=places).stdout == ours + (
        "\nBank 32: zynaddsubfx-Mine\n  007  Own\n\nBank 33: zynaddsubfx-Pads\n  001  Soft Pad\n"
        "\nBank 34: yoshimi-Pads\n  160  Last\n")


def test_an_instrument_is_imported_by_its_name(tmp_path):
    places = {"XDG_DATA_DIRS": str(tmp_path / "share")}
    instrument("share/zynaddsubfx/banks/Pads/0001-Soft Pad.xiz")
    run("import", "Pads/Soft Pad", "-o", "soft.ini", env=places)
    assert "Imported from 0001-Soft Pad.xiz" in Path("soft.ini").read_text()
    assert "factory patch" in run("import", "halo", "-o", "halo.ini", status=1).stderr
