"""Describes a build's parameters, flags, symbols and programs, as rows for the lists in released/."""

import json
import os
import re

from compatibility.programs import call
from support.program import run

FIXED = ["path", "number", "type", "unit", "min", "max", "curve", "default"]
MAY_GROW = ["instances", "max_items", "routable", "writable"]

# What to try for each placeholder in --help. Any other gets the name of a file.
FLAG_VALUES = {
    "OUTPUT": ["auto", "jack", "alsa", "alsa:default", "null"], "INPUT": ["auto", "jack", "alsa", "none"],
    "WHERE": ["off", "7770", "127.0.0.1:7770"], "HZ": ["22050", "192000"], "FRAMES": ["1", "8192"],
    "N": ["1", "16"], "SECONDS": ["0", "2.5"], "PATH=VALUE": ["filter/cutoff=800"], "DIR": ["."], "": [""],
}


def parameters():
    """The properties of each parameter, as text, by its full path."""
    table = {}
    for given in json.loads(run("params", "--json").stdout):
        given |= {"routable": int(given["routable"]), "writable": int(not given["read_only"]),
                  "choices": ",".join(given.get("choices", []))}
        given |= {key: value for key, value in given.get("list", {}).items() if key != "default"}
        table[given["full_path"]] = {key: str(given[key]) for key in [*FIXED, "columns", *MAY_GROW, "choices"]
                                     if given.get(key, "") != ""}
    return table


def parameter_rows():
    return [[path, *(f"{key}={value}" for key, value in properties.items())]
            for path, properties in parameters().items()]


def properties_in(row):
    return dict(field.split("=", 1) for field in row[1:])


def broken_properties(released, today):
    """Counts may rise, and choices may be added at the end. All else must stay."""
    def is_kept(key, old, new):
        if key == "choices":
            return f"{new},".startswith(f"{old},")
        return int(new or 0) >= int(old or 0) if key in MAY_GROW else new == old

    pairs = {key: (released.get(key, ""), today.get(key, "")) for key in released | today}
    return {key: pair for key, pair in pairs.items() if not is_kept(key, *pair)}


def command_rows():
    rows = []
    for command in re.findall(r"^  ([a-z]+)  ", run("--help").stdout, re.MULTILINE):
        rows.append([command])
        usage, _, rest = run(command, "--help").stdout.partition("\n\n")
        text = " ".join([usage, *re.findall(r"^  (-\S+(?: \S+)?)", rest, re.MULTILINE)])
        for flag, placeholder in dict(re.findall(r"(?<!\w)(--?[a-z][a-z-]*) ?([A-Z=]*)", text)).items():
            values = FLAG_VALUES.get(placeholder, ["a.wav"])
            rows += [[command, *f"{flag} {value}".split()] for value in values]
    return rows


def symbol_rows():
    table = run("--dynamic", "--defined-only", os.environ["PADLOOM_LIBRARY"], program="nm").stdout
    headers = run("--private-headers", os.environ["PADLOOM_LIBRARY"], program="objdump").stdout
    return [[name] for name in re.findall(r"SONAME +(\S+)", headers) + re.findall(r" T (padloom_\w+)", table)]


def program_rows():
    """Each factory patch's bank, program and name, and the title that choosing it by MIDI gives."""
    bank, listing = re.search(r"Bank (\d+): factory\n((?:  .*\n)+)", run("patches").stdout).groups()
    programs = [line.split() for line in listing.splitlines()]
    commands = [command for number, _ in programs for command in
                [("midi", f"B000{int(bank):02X} C0{int(number) - 1:02X}"), ("get", "patch/name")]]
    return [[bank, *program, title] for program, title in zip(programs, call(*commands)[1::2])]


LISTS = {"parameters.txt": parameter_rows, "commands.txt": command_rows, "symbols.txt": symbol_rows,
         "programs.txt": program_rows}
