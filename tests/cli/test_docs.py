"""The manual's generated parts are current, and its links lead somewhere.

The README's commands are run by test_fresh_copy.py, and the tutorial's by service/web/test_tutorial.py."""

import sys
from pathlib import Path

from support import manual
from support.program import PADLOOM, SOURCE_ROOT, run


def test_the_parameter_reference_matches_the_table():
    page = run(SOURCE_ROOT / "scripts/write-reference", PADLOOM, program=sys.executable).stdout
    assert page == (SOURCE_ROOT / "docs/parameters.md").read_text(), "run scripts/update-docs"


def test_every_link_leads_to_a_file_a_heading_or_a_picture():
    pages = list(manual.pages())
    assert {SOURCE_ROOT / "README.md", SOURCE_ROOT / "docs/tutorial.md"} < set(pages)
    assert [f"{page}: {target}" for page in pages for target in manual.broken_links(page)] == []


def test_each_kind_of_broken_link_is_found():
    Path("empty.png").touch()
    Path("other.md").write_text("# How `auto` chooses, and why\n## Twice\n## Twice\n```sh\n# Comment\n```\n")
    page = Path("page.md")
    page.write_text("# Top\n[a](#top) [b](other.md#how-auto-chooses-and-why) [c](other.md#twice-1)\n"
                    "[d](https://example.org/) `[e](code.md)`\n```\n[f](fenced.md)\n```\n"
                    "[on two\nlines](gone.md) [g](#bottom) [h](other.md#twice-2) [i](other.md#comment)\n"
                    '![j](gone.png) ![k](empty.png) <img src="gone.svg">\n[l]: lost.md\n')
    assert manual.broken_links(page) == ["gone.md", "#bottom", "other.md#twice-2", "other.md#comment",
                                         "gone.png", "empty.png", "gone.svg", "lost.md"]


def test_the_readme_lists_every_page():
    listed = {file for _, file, _ in manual.links(SOURCE_ROOT / "README.md")}
    assert set(SOURCE_ROOT.glob("docs/*.md")) - listed == set()
