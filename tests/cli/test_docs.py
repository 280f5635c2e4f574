"""The manual's generated parts are current."""

import sys

from support.program import PADLOOM, SOURCE_ROOT, run


def test_the_parameter_reference_matches_the_table():
    page = run(SOURCE_ROOT / "scripts/write-reference", PADLOOM, program=sys.executable).stdout
    assert page == (SOURCE_ROOT / "docs/parameters.md").read_text(), "run scripts/update-docs"
