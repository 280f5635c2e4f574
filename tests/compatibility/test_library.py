"""A C program written against the release works with today's library, whether or not it is rebuilt."""

from functools import partial
from pathlib import Path

import pytest

from compatibility import programs

SINE = [("set", "pad/table_size", 4096), ("set", "pad/bandwidth", 0.1)]


@pytest.fixture(params=["RELEASED", "REBUILT"])
def call(request):
    return partial(programs.call, client=request.param)


def levels(answer):
    return [float(word) for word in answer.split()]


def test_the_client_calls_every_released_function():
    source = Path(__file__).with_name("client.c").read_text()
    assert [name for name, in programs.released_rows("symbols.txt")
            if name.startswith("padloom_") and name not in source] == []


def test_parameters_are_set_read_and_refused(call):
    *answers, refusal, version = call(
        ("set", "filter/cutoff", "1.5 kHz"), ("get_number", "filter/cutoff"),
        ("set_number", "filter/type", 2), ("get", "filter/type"), ("count_xrun",), ("get", "status/xruns"),
        ("set_rate", 192000), ("get", "filter/cutoff"), ("set", "part/16/volume", -3),
        ("set", "filter/cutoff", "high"), ("version",))
    assert answers == ["", "1500", "", "highpass", "", "1", "", "1500", ""]
    assert refusal.startswith("refused: filter/cutoff") and version[0].isdigit()


@pytest.mark.parametrize("mode", ["offline", "live"])
def test_a_note_sounds_in_its_part_and_fades_out(call, mode):
    *_, playing, _, _, faded = call(
        *SINE, ("set", "part/2/pad/table_size", 4096), ("set", "part/1/pan", -1),
        ("set", "master/volume", -20), ("wait_for_tables",), ("levels",), ("midi", "90457F"), ("levels",),
        ("fade_out",), ("levels",), ("levels",), mode=mode)
    left, right, first_left, *others = levels(playing)
    assert first_left > 0.01 and left == pytest.approx(first_left / 10, rel=0.05)
    assert max(right, *others) < left / 1000
    assert levels(faded)[:2] == [0, 0]


def test_the_hosts_transport_gives_the_tempo(call):
    assert call(("set_transport", 97, 0), ("midi", "B00100"), ("get_number", "status/tempo"))[-1] == "97"


def test_files_are_saved_and_loaded(call):
    Path("two.scl").write_text("Two\n2\n700.0\n2/1\n")
    Path("low.kbm").write_text("0\n0\n127\n60\n69\n432.0\n0\n")
    assert not any(call(("load_patch", "glass-bell", 2), ("save_patch", "bell.ini", 2),
                        ("load_scale", "two.scl"), ("load_key_map", "low.kbm"), ("save_setup", "all.ini")))
    answers = call(("load_setup", "all.ini"), ("load_patch", "bell.ini", 3), ("get", "tuning/scale"),
                   ("get", "tuning/reference_pitch"), ("get", "part/3/patch/name"))
    assert answers == ["", "", "700 1200", "432", "Glass Bell"]


@pytest.mark.parametrize("added, bank, title", [
    (False, 0, "Wide Pad"), (False, 1, "Saved"),
    (True, 0, "Added"), (True, 1, "Wide Pad"), (True, 2, "Saved"),
])
def test_added_banks_come_before_the_factorys_and_the_users(call, added, bank, title):
    for folder, name in ("added", "Added"), ("data/padloom/banks/user", "Saved"):
        Path(folder).mkdir(parents=True)
        Path(folder, "001-mine.ini").write_text(f"[patch]\nname = {name}\n")
    answers = call(*[("add_bank", "added")] * added, ("midi", f"B020{bank:02X} C000"), ("get", "patch/name"))
    assert answers[-1] == title
