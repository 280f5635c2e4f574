"""The factory bank's macros keep the plan in docs/patches.md and the rules in docs/testing.md."""

import re
from pathlib import Path

import pytest

from support.audition import factory_files
from support.macros import Knobs, Take, macros_in
from support.program import SANITIZED, SOURCE_ROOT

FILES = factory_files()
LEAST_CHANGE_DB = 2.5
LIMITER_DB = -3
LONGEST_NAME = 10

# What must rise from one end to the other, and by how much, for the names that many patches share.
DIRECTIONS = {"Tone": (Take.brightness, 4), "Spread": (Take.side_db, 1), "Space": (Take.tail_db, 1),
              "Echo": (Take.tail_db, 1), "Release": (Take.tail_db, 1)}


def overloads_of(knobs):
    """Among the renders made so far."""
    return {f"over the limiter at {dict(values)}" for values, take in knobs.takes.items()
            if not (take.is_finite and take.peak_db < LIMITER_DB)}


def faults_of(knobs):
    """The rules that are broken, each with the macro's name."""
    faults, rest = set(), knobs.take({})
    for number, (name, _) in knobs.macros.items():
        low, _, high = travel = knobs.travel(number)
        if knobs.least_change_db(number) < LEAST_CHANGE_DB:
            faults.add(f"{name}: too little change")
        if not all(-7 < take.level_db - rest.level_db < 6 for take in travel):
            faults.add(f"{name}: a leap in level")
        if number <= 4 and name in DIRECTIONS:
            measure, least = DIRECTIONS[name]
            if measure(high) - measure(low) < least:
                faults.add(f"{name}: not as named")
    knobs.extremes()
    return faults | overloads_of(knobs)


@pytest.mark.parametrize("name", FILES)
def test_a_patch_has_four_macros_with_short_names_of_their_own(name):
    macros = macros_in(FILES[name])
    names = {label for label, _ in macros.values()}
    assert list(macros) == list(range(1, len(macros) + 1))
    assert len(names) == len(macros) >= 4 and all(0 < len(label) <= LONGEST_NAME for label in names)


@pytest.mark.parametrize("name", FILES)
def test_a_patchs_macros_keep_the_rules(name):
    knobs = Knobs(macros_in(FILES[name]), "--patch", f"factory/{name}")
    if SANITIZED:  # The sound is the plain build's, and two renders take every route to both its ends.
        knobs.ends()
        assert overloads_of(knobs) == set()
    else:
        assert faults_of(knobs) == set()


@pytest.mark.parametrize("target, amount, fault", [
    ("filter/cutoff", 0.2, "too little change"), ("amp/width", 2, "too little change"),
    ("amp/volume", 6, "too little change"), ("amp/volume", 16, "a leap in level"),
    ("filter/cutoff", -4, "not as named"), ("amp/volume", 30, "over the limiter")])
def test_a_poor_macro_would_be_caught(target, amount, fault):
    Path("poor.ini").write_text(
        "[patch]\nvolume = -7\n[pad]\nwave = saw\n[filter]\ntype = lowpass\n"
        "[macro/1]\nname = Tone\nvalue = 0.5\n"
        f"[route/1]\nsource = macro1\ncenter = 0.5\ntarget = {target}\namount = {amount}\n")
    assert fault in str(faults_of(Knobs(macros_in("poor.ini"), "--patch", "poor.ini")))


@pytest.mark.parametrize("name", FILES)
def test_macros_leave_the_first_sixteen_routes_to_a_setup(name):
    """A setup that was written for the first release may set any of those, and expects no centre there."""
    routes = re.findall(r"^\[route/(\d+)\].*\n((?:\w.*\n)*)", FILES[name].read_text(), re.MULTILINE)
    assert min(int(number) for number, lines in routes if "= macro" in lines) > 16


def test_no_setup_shows_a_macro_whose_reverb_it_has_switched_off():
    switched_off = [(text, part) for text in map(Path.read_text, SOURCE_ROOT.glob("patches/setups/*.ini"))
                    for part in re.findall(r"\[part/(\d+)/fx/\d\].*\ntype = off", text)]
    assert switched_off
    for text, part in switched_off:
        assert re.search(rf'\[part/{part}/macro/4\].*\nname = ""', text)
