"""Checks that includes point one way. Usage: check_includes.py SOURCE_FOLDER

A folder may use only the layers before it, a front end only the public headers and those named for it, and
no file may lead back to itself. A .c file and its header count as one.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

LAYERS = ["padloom", "base", "dsp", "params", "tables", "filters", "effects", "engine", "formats", "import",
          "control", "export", "capture", "tools", "service", "devices", "plugin", "cli"]
FRONT_ENDS: dict[str, list[str]] = {"devices": ["base"], "plugin": ["base"],
                                    "cli": ["base", "devices", "plugin"]}
INCLUDE = re.compile(r'^\s*#\s*include "([^"]+)"', re.MULTILINE)


def may_use(folder: str, other: str) -> bool:
    if folder in FRONT_ENDS:
        return other in (folder, "padloom", *FRONT_ENDS[folder])
    return folder in LAYERS and other in LAYERS[:LAYERS.index(folder) + 1]


def find_faults(source: Path) -> Iterator[str]:
    uses: dict[str, set[str]] = {}
    for path in sorted(path for path in source.rglob("*") if path.suffix in (".c", ".h")):
        name = path.relative_to(source)
        module = str(name.with_suffix(""))
        for included in map(Path, INCLUDE.findall(path.read_text(encoding="utf-8"))):
            if not may_use(name.parts[0], included.parts[0]):
                yield f"{path}: {name.parts[0]}/ may not include {included}"
            if included.suffix == ".h":
                uses.setdefault(module, set()).update({str(included.with_suffix(""))} - {module})
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        yield "these include each other in a circle: " + " -> ".join(reversed(error.args[1]))


def main(source: str) -> int:
    faults = list(find_faults(Path(source)))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
