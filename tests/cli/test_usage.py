"""Help, the version, and what bad usage is told."""

import re
import subprocess

import pytest

from support.program import PADLOOM, SOURCE_ROOT, run

COMMANDS = ["play", "render", "check", "params", "import", "devices", "doctor", "bench"]


def test_version_is_the_projects():
    version = re.search(r"\bversion: '([^']+)'", (SOURCE_ROOT / "meson.build").read_text())[1]
    assert run("--version").stdout == f"padloom {version}\n"


def test_help_lists_every_command():
    result = run("--help")
    assert set(COMMANDS) <= set(re.findall(r"^  (\w+) ", result.stdout, re.MULTILINE))
    assert result.stderr == ""


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(command):
    usage = run(command, "--help").stdout.splitlines()[0]
    assert usage.startswith("Usage: padloom") and command in usage


def test_a_mistyped_command_is_given_the_nearest():
    assert "'render'" in run("rendr", status=2).stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_an_unknown_option_is_named(command):
    result = run(command, "--loudly", status=2)
    assert "--loudly" in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize("arguments", ["render", "render in.mid", "render -o out.wav", "check",
                                       "render a.mid b.mid -o out.wav", "render in.mid -o"])
def test_a_missing_or_extra_argument_is_bad_usage(arguments):
    assert "--help" in run(*arguments.split(), status=2).stderr


@pytest.mark.parametrize("option, value", [
    ("--rate", "22049"), ("--rate", "192001"), ("--rate", "48k"), ("--block", "0"), ("--block", "8193"),
    ("--tail", "-1"), ("--tail", "nan"), ("--seed", "x"), ("--set", "filter/cutoff"),
])
def test_a_bad_option_value_is_bad_usage(option, value, one_note, tmp_path):
    message = run("render", option, value, one_note, "-o", "out.wav", status=2).stderr
    assert option in message and value in message
    assert not any(tmp_path.iterdir())


def test_output_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        result = subprocess.run([PADLOOM, "params"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1
    assert "standard output" in result.stderr
