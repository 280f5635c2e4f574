"""A patch sounds the same however an editor saved it, and in any locale."""

import codecs
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support.measure import rms_db
from support.program import render

# The first and last lines, which encodings and line ends damage most, both change the sound.
PATCH = """\
[pad]
wave = saw
harmonics = 1 0.5 0 0.25
bandwidth = 18.5
table_size = 32768

; Café, très doux
[patch]
name = Rêve

[filter]
type = lowpass
cutoff = 812.5
q = 1.75
"""

VARIANTS = {
    "UTF-8 with a BOM": PATCH.encode("utf-8-sig"),
    "UTF-16 LE": codecs.BOM_UTF16_LE + PATCH.replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16 BE": codecs.BOM_UTF16_BE + PATCH.encode("utf-16-be"),
    "Latin-1": PATCH.encode("latin-1"),
    "CRLF": PATCH.replace("\n", "\r\n").encode(),
    "CR": PATCH.replace("\n", "\r").encode(),
    "upper case": PATCH.upper().encode(),
    "decimal commas": PATCH.replace(".", ",").encode(),
    "tabs": PATCH.replace(" = ", "\t=\t").replace("\n", "\t\n\t").encode(),
    "comments after lines": PATCH.replace("\n", " ; why\n").encode(),
    "no last newline": PATCH.rstrip().encode(),
}


def samples_of(text, song, folder=Path(), flags=(), env=None):
    (folder / "patch.ini").write_bytes(text)
    return render(song, folder / "out.wav", "--patch", folder / "patch.ini", "--seed", 1, "--tail", "0.25",
                  *flags, env=env).samples


@pytest.fixture(scope="module")
def clean(one_note, tmp_path_factory):
    samples = samples_of(PATCH.encode(), one_note, tmp_path_factory.mktemp("clean"))
    assert rms_db(samples) > -50
    return samples


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    """The environment of a locale that writes decimal commas."""
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", folder / "de_DE.UTF-8"], check=True)
    env = {"LOCPATH": str(folder), "LC_ALL": "de_DE.UTF-8"}
    assert subprocess.check_output(["locale", "decimal_point"], env={**os.environ, **env}) == b",\n"
    return env


@pytest.mark.parametrize("value, misread", [("saw", "sine"), ("0.25", "0"), ("18.5", "18"), ("1.75", "1")])
def test_the_comparison_notices_a_small_misreading(value, misread, clean, one_note):
    assert not np.array_equal(samples_of(PATCH.replace(value, misread).encode(), one_note), clean)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_renders_the_same_samples(variant, clean, one_note):
    assert np.array_equal(samples_of(VARIANTS[variant], one_note), clean)


@pytest.mark.parametrize("variant", ["CRLF", "upper case", "decimal commas"])
def test_a_german_locale_changes_nothing(variant, clean, one_note, german):
    assert np.array_equal(samples_of(VARIANTS[variant], one_note, env=german), clean)


def test_set_reads_a_decimal_point_in_a_german_locale(clean, one_note, german):
    text = PATCH.replace("q = 1.75", "").encode()
    assert np.array_equal(samples_of(text, one_note, flags=["--set", "filter/q=1.75"], env=german), clean)
