"""The built plug-in, and its Turtle as a parser other than ours reads it."""

import ast
import re
import subprocess
from collections import defaultdict

from support.program import PADLOOM, TIMEOUT_S, run

BUNDLE = PADLOOM.parents[1] / "plugin/lv2"
HELPER = PADLOOM.parents[1] / "plugin/window/padloom-window"
DRIVER = PADLOOM.parents[2] / "tests/plugin/driver"
URI = "urn:padloom:synth"


def drive(*commands, cwd=None):
    """Has driver.c obey these, on a new instance."""
    result = subprocess.run([DRIVER], input="".join(f"{line}\n" for line in commands), cwd=cwd, check=True,
                            timeout=TIMEOUT_S, stdout=subprocess.PIPE, encoding="utf-8")
    assert result.stdout.splitlines() == ["done, 0 changes"] * len(commands)


def _value(node):
    literal = re.fullmatch(r'(".*")(?:\^\^<.*>)?', node)
    return ast.literal_eval(literal[1]) if literal else node.strip("<>")


def read_turtle(*files):
    """Each subject's values, by the last word of each property."""
    subjects = defaultdict(lambda: defaultdict(list))
    for number, file in enumerate(files):
        for line in run("-o", "ntriples", "-p", f"f{number}", file, program="serdi").stdout.split("\n")[:-1]:
            subject, predicate, node = line.removesuffix(" .").split(" ", 2)
            subjects[_value(subject)][re.split("[#/:]", _value(predicate))[-1]].append(_value(node))
    return subjects


def ports():
    """Each port's first value of each property, in order of index."""
    subjects = read_turtle(BUNDLE / "padloom.ttl")
    found = [{key: values[0] for key, values in subjects[port].items()} for port in subjects[URI]["port"]]
    return sorted(found, key=lambda port: int(port["index"]))


def presets(folder):
    """The text of each preset of a bundle, by its bank's label and its own."""
    subjects = read_turtle(*sorted(folder.glob("*.ttl")))
    return {(subjects[preset["bank"][0]]["label"][0], preset["label"][0]):
            subjects[preset["state"][0]]["patch"][0]
            for preset in list(subjects.values()) if "bank" in preset}
