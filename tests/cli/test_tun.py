"""AnaMark tunings."""

from math import log2
from pathlib import Path

import pytest
from pytest import approx

from support.notes import pitches
from support.program import SOURCE_ROOT, run

SEEDS = SOURCE_ROOT / "tests/fuzz/seeds/tuning"
SINE = "source = wave\nwave/1/wave = sine\namp_env/attack = 0\namp_env/release = 0.01\n"
UNEVEN = [100 * key + key ** 3 % 131 // 3 for key in range(128)]


def key_of(hz):
    return 69 + 12 * log2(hz / 440)


def table(section, cents):
    return f"[{section}]\n" + "".join(f"note {key} = {each}\n" for key, each in enumerate(cents))


def played(text, keys):
    Path("a.tun").write_text(text)
    Path("sine.ini").write_text(SINE)
    return pitches("--patch", "sine.ini", "--scl", "a.tun", keys=keys)


def test_a_table_that_repeats_becomes_one_period_from_middle_c():
    text = (SEEDS / "table.tun").read_text()
    assert played(text, [37, 69, 106]) == approx([36.71, 68.84, 106.18], abs=0.01)
    run("import", "a.tun", "-o", "a.ini")
    assert "scale = 71 196 316 386 498 569 702 773 884 1018 1088 1200\n" in Path("a.ini").read_text()


def test_the_exact_table_wins_and_need_not_repeat():
    keys = [30, 59, 60, 61, 110]
    text = table("Exact Tuning", UNEVEN) + table("Tuning", range(0, 12800, 100))
    assert played(text, keys) == approx([UNEVEN[key] / 100 for key in keys], abs=0.01)


def test_an_exact_table_that_stops_early_repeats():
    expected = [key_of(256 * ratio) for ratio in (5 / 6, 1, 9 / 8, 3 / 2, 2)]
    text = (SEEDS / "exact.tun").read_text()
    for form in text, text.upper().replace(".", ",").replace("\n", "\r\n"):
        assert played(form, [59, 60, 61, 63, 65]) == approx(expected, abs=0.01)


def test_formulas_and_their_mapping():
    moved = key_of(256) - 60
    semitone = key_of(256 * 16 / 15)
    expected = {57: 57 + moved, 58: key_of(256 / 1.25 ** 2), 61: semitone, 64: semitone + 3 * 1.505,
                65: key_of(308.1758) + moved, 66: None, 67: 67 + moved, 70: key_of(256)}
    assert played((SEEDS / "formulas.tun").read_text(), expected) == approx([*expected.values()], abs=0.01)


def test_a_mapping_repeats():
    text = "[Functional Tuning]\nInitEqual=(69,440)\n[Mapping]\nLoopSize=12\nKeyboard 1=7\n"
    assert played(text, [60, 61, 73]) == approx([60, 67, 79], abs=0.01)


@pytest.mark.parametrize("formula, words", [("#=0 *1200", "another pitch"), ("sqrt(2)", "table of notes")])
def test_formulas_that_are_wrong_give_way_to_the_table(formula, words):
    text = table("Exact Tuning", UNEVEN) + f'[Functional Tuning]\nnote 61="{formula}"\n'
    assert played(text, [61]) == approx([UNEVEN[61] / 100], abs=0.01)
    said = run("check", "a.tun").stderr
    assert "a.tun:131: warning" in said and words in said


@pytest.mark.parametrize("text, words", [
    ("[Tuning]\nnote 60 = sharp\n", "a.tun:2: a note's cents must be a number"),
    ("[Tuning]\n\nnote 60 6000\n", "a.tun:3: 'note 60 6000' is not a line"),
    ('[Functional Tuning]\nnote 3 = "#>-4"\n', "a.tun:2: for note 3, the formula names a note"),
    ('[Functional Tuning]\nnote 3 = "/0"\n', "a.tun:2: the formula divides by 0"),
    ('[Functional Tuning]\nnote 0 = "#0 ~999"\n', "no note lies between"),
    ("[Info]\nName = nothing\n", "no note is tuned"),
    ("[Tuning]\n" + ";" * (1 << 20), "limit of 1 MiB"),
], ids=lambda value: value[-24:])
def test_refusals(text, words):
    Path("a.tun").write_text(text)
    assert words in run("check", "a.tun", status=1).stderr
