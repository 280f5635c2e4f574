"""The three ways in that a user has: the command line, OSC and the public header."""

import contextlib
import os
import subprocess
import tempfile
from pathlib import Path
from unittest import mock

from devices.studio import Studio
from support.module import NO_DEVICES, Module
from support.program import TIMEOUT_S

RELEASED = Path(__file__).resolve().with_name("released")


def released_rows(name):
    """The tab-separated fields of each line of a list."""
    lines = (RELEASED / name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if line and not line.startswith("#")]


@contextlib.contextmanager
def empty_home():
    """Works in a new folder, which is also the home. Gives a Module that has not been started."""
    with tempfile.TemporaryDirectory() as folder, Studio(Path(folder)) as studio:
        studio.callback(os.chdir, os.getcwd())
        os.chdir(folder)
        with mock.patch.dict(os.environ, studio.env, XDG_DATA_DIRS="/nonexistent"):
            yield Module(studio)


def serve(module, *flags):
    """Starts `padloom play` with no devices, and returns an OSC client."""
    module.spawn(*NO_DEVICES, *flags)
    return module.connect()


def call(*commands, client="RELEASED", mode="offline"):
    """Has client.c obey commands, each a tuple, on a new synth. Returns the answers."""
    lines = "".join("\t".join(map(str, command)) + "\n" for command in commands)
    result = subprocess.run([os.environ[f"PADLOOM_{client}_CLIENT"], mode], input=lines, timeout=TIMEOUT_S,
                            stdout=subprocess.PIPE, encoding="utf-8", check=True)
    answers = result.stdout.splitlines()
    assert len(answers) == len(commands)
    return answers
