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
    message, = faults_in("; padding\n" * 420_000)
    assert message.startswith("patch.ini: ") and "4 MiB" in message


def test_a_folder_is_refused():
    Path("bank").mkdir()
    assert run("check", "bank", status=1).stderr.startswith("bank: ")
