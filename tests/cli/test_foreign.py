"""Other programs' files are refused by name."""

import gzip
from pathlib import Path

import pytest

from support.program import run
from support.sessions import block, document

SOUNDFONT = b"RIFF\0\1\0\0sfbkLIST"


@pytest.mark.parametrize("name, content, words", [
    ("a", b"<!DOCTYPE padthv1>\n<preset/>", "a padthv1 preset"),
    ("a.fxp", b"CcnK\0\0\0\0FPCh\0\0\0\1cjs3", "a Surge patch"),
    ("a", b"CcnK\0\0\0\0FPCh\0\0\0\1XfsX", "a Serum preset"),
    ("a.ini", b"CcnK\0\0\0\0FBCh", "a VST plug-in's"),
    ("a.VITAL", b'{"author": ""}', "a Vital preset"),
    ("a", b'{\n"patch_name": "a"}', "a Helm patch"),
    ("a", SOUNDFONT, "a SoundFont"),
    ("a", b"// Piano\n<region> sample=a.wav", "an SFZ instrument"),
    ("a.sfz", b"\xEF\xBB\xBF<control>", "an SFZ instrument"),
    ("a.syx", b"\xF0\x43\0\x09\x20\0", "a Yamaha DX7"),
    ("a", b"amSynth\n<preset> <name> a\n", "an amsynth"),
    ("a.state", gzip.compress(document(block("INFORMATION", XMLtype="Session")).encode()), "Yoshimi's saved"),
    ("a.xpz", gzip.compress(document(block("Peffect")).encode()), "a ZynAddSubFX or Yoshimi preset"),
    ("a.xlz", document().encode(), "a ZynAddSubFX or Yoshimi list"),
    ("a.xiz", b"PK\3\4\0\0", "a zip archive"),
    ("a", b"RIFF\0\1\0\0WAVEfmt ", "a sound file, not a patch; `padloom capture`"),
    ("a.mp3", b"\xFF\xFB\x90\0\1\2", "a sound file"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_each_reader_names_it(name, content, words, one_note):
    Path(name).write_bytes(content)
    for flag in "--patch", "--setup", "--scl":
        said = run("render", flag, f"./{name}", one_note, "-o", "out.wav", status=1).stderr
        assert f"{name}: this is {words}" in said


def test_a_large_one_is_refused_for_what_it_is():
    with open("piano", "wb") as file:
        file.write(SOUNDFONT)
        file.truncate(200 << 20)
    assert "a SoundFont" in run("check", "piano", status=1).stderr
    assert "a SoundFont" in run("import", "./piano", "-o", "a.ini", status=1).stderr


def test_our_own_files_may_have_any_name_and_any_words():
    Path("a.bank").write_text("; <region> CcnK\n[patch]\nname = Mine\n")
    assert "patch 'Mine'" in run("check", "a.bank").stdout
    for title in "ID3 scale", "<untitled>", "[Tuning]":
        Path("a.scl").write_text(f"{title}\n1\n2/1\n")
        assert "scale" in run("check", "a.scl").stdout
