"""Runs the padloom under test, which the PADLOOM environment variable names."""

import os
import subprocess
from pathlib import Path

from support.wav import read_wav

SOURCE_ROOT = Path(__file__).resolve().parents[2]
PADLOOM = Path(os.environ.get("PADLOOM", SOURCE_ROOT / "build/src/cli/padloom")).resolve()
SANITIZED = bool(os.environ.get("PADLOOM_SANITIZED"))
TIMEOUT_S = 240


def run(*arguments, status=0, env=None, program=PADLOOM, cwd=None):
    """Runs to the end and checks the exit status. `env` is added to the environment; output is text."""
    command = [str(word) for word in (program, *arguments)]
    result = subprocess.run(command, env={**os.environ, **(env or {})}, cwd=cwd, timeout=TIMEOUT_S,
                            stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
    assert result.returncode == status, (
        f"{' '.join(command)} gave status {result.returncode}, not {status}:\n{result.stdout}{result.stderr}")
    return result


def set_flags(settings):
    """{"filter/q": 2} becomes ["--set", "filter/q=2"]."""
    return [word for path, value in settings.items() for word in ("--set", f"{path}={value}")]


def render(midi_file, output, *arguments, **run_options):
    """Renders to a WAV file and returns its Sound."""
    run("render", *arguments, midi_file, "-o", output, **run_options)
    return read_wav(output)
