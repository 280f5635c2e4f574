"""`padloom check`: each fault names its file and line, and how to mend it."""

from pathlib import Path

import pytest

from support.program import SOURCE_ROOT, run


def faults_in(text):
    Path("patch.ini").write_text(text)
    return run("check", "patch.ini", status=1).stderr.splitlines()


def test_the_shipped_patches_pass_without_a_warning():
    patches = sorted((SOURCE_ROOT / "patches").rglob("*.ini"))
    assert len(patches) >= 6
    assert run("check", *patches, SOURCE_ROOT / "tests/bench/bench-saw.ini").stderr == ""


@pytest.mark.parametrize("text, line, hints", [
    pytest.param("[filter]\ntype = lowpass\ncutof = 800\n", 3, ["cutof", "cutoff"], id="nearest key"),
    pytest.param("; a comment\n\n[amp_env]\nsustain = 7\n", 4, ["sustain", "7", "0 to 1"], id="range"),
    pytest.param("[filter]\ntype = lopass\n", 2, ["lopass", "lowpass"], id="choices"),
    pytest.param("[filter]\ncutoff = bright\n", 2, ["bright", "Hz"], id="not a number"),
    pytest.param("[filter]\nq = nan\n", 2, ["nan"], id="nan"),
    pytest.param("[pad]\nharmonics = 1 x 0.5\n", 2, ["harmonics", "'x'"], id="list item"),
    pytest.param("[amp_env]\nsustain = -6 dB\n", 2, ["without a unit", "0 to 1"], id="stray unit"),
    pytest.param("[amp_env]\nattack = 6 Hz\n", 2, ["not a number in s"], id="wrong unit"),
    pytest.param("[amp_env]\npoints = 10ms 1\n", 2, ["10ms", "no units"], id="unit in a list"),
    pytest.param("[filter]\nresonance = 2\n", 2, ["'filter/q'"], id="synonym"),
    pytest.param("[layer/2/adsr]\n", 1, ["'layer/2/amp_env'"], id="synonym of a section"),
    pytest.param("[fx1]\n", 1, ["'fx/1'"], id="no slash"),
    pytest.param("[reverb]\n", 1, ["'fx/1/reverb'"], id="no slot"),
    pytest.param("[unison]\n", 1, ["padloom params"], id="nothing near"),
    pytest.param("[patch]\nformat = 99\n", 2, ["format", "99"], id="later format"),
    pytest.param("[filter]\r\n\r\ncutoff 800\r\n", 3, [], id="no equals sign"),
])
def test_a_fault_is_one_line_with_its_place_and_remedy(text, line, hints):
    message, = faults_in(text)
    assert message.startswith(f"patch.ini:{line}: ")
    assert [hint for hint in hints if hint not in message] == []


def test_a_mistyped_section_is_given_the_nearest():
    message = faults_in("[fliter]\ncutoff = 800\n")[0]
    assert message.startswith(("patch.ini:1: ", "patch.ini:2: ")) and "filter" in message


def test_every_fault_of_every_file_is_reported():
    Path("a.ini").write_text("[filter]\nq = -1\ncutof = 800\n")
    Path("good.ini").write_text("[pad]\nwave = saw\n")
    Path("b.ini").write_text("[pad]\nwave = sore\n")
    messages = run("check", "a.ini", "absent.ini", "b.ini", "good.ini", status=1).stderr.splitlines()
    assert [message.split(": ")[0] for message in messages] == ["a.ini:2", "a.ini:3", "absent.ini", "b.ini:2"]


def test_a_file_over_the_limit_is_refused():
    message, = faults_in("; padding\n" * 1_680_000)
    assert message.startswith("patch.ini: ") and "16 MiB" in message


def test_a_folder_is_refused():
    Path("bank").mkdir()
    assert run("check", "bank", status=1).stderr.startswith("bank: ")


@pytest.mark.parametrize("text, warning", [
    ("[filter]\ncutoff = 300\nq = 2", "2: filter/cutoff does nothing until filter/type is set"),
    ("[layer/2/filter_env]\ndepth = 3", "2: layer/2/filter_env/depth does nothing until layer/2/filter/type"),
    ("[add/1]\nwave = saw", "2: add/1/wave does nothing while source is pad"),
    ("source = sub\n[pad]\nbandwidth = 9", "3: pad/bandwidth does nothing while source is sub"),
    ("[fx/1]\nmix = 0.5\nreverb/decay = 4", "2: fx/1/mix does nothing until fx/1/type is set"),
    ("[fx/1]\ntype = echo\npreset = hall", "3: fx/1/preset does nothing while fx/1/type is echo"),
    ("[send/1]\npreset = hall\necho/time = 1", "3: send/1/echo/time does nothing while send/1/type is rev"),
    ("[route/1]\nsource = wheel\namount = 1", "2: route/1/source does nothing until route/1/target is set"),
    ("[route/1]\nsource = wheel\ntarget = filter/cutoff\namount = 2000", "4: route/1/amount counts octaves"),
    ("[macro/2]\nname = Tone", "2: macro/2/name does nothing until a route has the source macro2"),
    ("[mod_lfo/3]\nrate = 2", "2: mod_lfo/3/rate does nothing until a route has the source lfo3"),
    ("[pad]\nmorph = 0.5", "2: pad/morph does nothing until there is a second spectrum"),
    ("[route/1]\nsource = wheel\ntarget = pad/morph\namount = 1",
     "3: route/1/target does nothing until there"),
    ("[route/1]\nsource = lfo1\ntarget = pad/bandwidth\namount = 1", "3: route/1/target rebuilds the tables"),
    ("[route/1]\nsource = wheel\ntarget = fx/2/mix\namount = 1",
     "3: route/1/target does nothing while fx/2/"),
    ("source = add\n[add/1]\namp/width = 0", "3: add/1/amp/width does nothing in an oscillator"),
    ("[fx/1]\npreset = dotted\necho/time = 0.2", "3: fx/1/echo/time does nothing until fx/1/echo/sync is 0"),
    ("[part/1]\nkey_low = C5\nkey_high = C3", "2: key_low is above key_high"),
    ("[range]\nvelocity_low = 90\nvelocity_high = 9", "2: range/velocity_low is above range/velocity_high"),
    ("[tuning]\nscale = 1.25 1.5 2", "2: tuning/scale repeats after under 10 cents"),
    ("[patch]\nname = Mine\n[master]\nvolume = -3", "4: this line makes the file a setup"),
])
def test_a_line_that_misses_its_mark_gets_one_warning(text, warning):
    Path("patch.ini").write_text(text)
    message, = run("check", "patch.ini").stderr.splitlines()
    assert message.startswith("patch.ini:" + warning.replace(": ", ": warning: ", 1))


@pytest.mark.parametrize("flag", ["--patch", "--setup"])
def test_loading_by_a_flag_warns_too(flag):
    Path("mine.ini").write_text("[filter]\ncutoff = 300\n")
    assert run("plot", flag, "mine.ini").stderr.startswith("mine.ini:2: warning: filter/cutoff does nothing")


def test_what_is_switched_off_on_purpose_gets_none():
    Path("patch.ini").write_text("[filter]\ntype = off\nq = 2\n[fx/1]\npreset = hall\ntype = off\nmix = 1\n")
    assert run("check", "patch.ini").stderr == ""


def test_a_configuration_is_told_from_a_patch():
    assert "ok, configuration" in run("check", SOURCE_ROOT / "packaging/padloom.conf").stdout
    assert faults_in("[play]\naudio = jack\nblock = big\n")[0].startswith("patch.ini:3: --block")
    Path("patch.ini").write_text("[play]\nmode = mono\n")
    assert "ok, patch" in run("check", "patch.ini").stdout
