"""The man page and the completions, each run through the real tool."""

import os
import pty
import re
import select
import subprocess

import pytest

from devices.studio import PATIENCE_S
from support.program import PADLOOM, run

BUILT = PADLOOM.parents[2] / "packaging"
ENV = {"PATH": f"{PADLOOM.parent}:{os.environ['PATH']}"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "song.mid").touch()
    (tmp_path / "fish/generated_completions").mkdir(parents=True)  # Or fish reads every man page.


def bash(line):
    script = 'source "$0"; COMP_LINE=$1 COMP_POINT=${#1}; _padloom; printf "%s\\n" "${COMPREPLY[@]}"'
    return run("-c", script, BUILT / "padloom.bash", line, program="bash", env=ENV).stdout.split()


def fish(line):
    output = run("--no-config", "-c", "set fish_complete_path $argv[1]; complete -C $argv[2]", BUILT, line,
                 program="fish", env=ENV).stdout
    return [row.split("\t")[0].removeprefix("--patch=") for row in output.splitlines()]


def zsh(line):
    """Zsh completes only at a terminal: this presses Tab, and has the last word printed."""
    keys, terminal = pty.openpty()
    with subprocess.Popen(["zsh", "-fi"], stdin=terminal, stdout=terminal, stderr=terminal,
                          env={**os.environ, **ENV, "TERM": "dumb"}, start_new_session=True) as shell:
        os.write(keys, (f"fpath=({BUILT} ${{^fpath}}/compinit(N:h) "
                        "${(M)fpath:#*/Completion/(Base|Unix|Zsh)});"
                        "autoload compinit; compinit -uD; show() { print -r \"<<${${(z)BUFFER}[-1]}\"'>>' };"
                        "zle -N show; bindkey '^T' show; print ready$?\n").encode())

        def read_until(pattern):
            screen = b""
            while not (found := re.search(pattern, screen)):
                assert select.select([keys], [], [], PATIENCE_S)[0], screen
                screen += os.read(keys, 4096)
            return found

        try:
            read_until(rb"ready0")
            os.write(keys, f"{line}\t\x14".encode())
            return [read_until(rb"<<(.*)>>")[1].decode().removeprefix("--patch=")]
        finally:
            shell.kill()
            os.close(keys)
            os.close(terminal)


@pytest.mark.parametrize("shell", [bash, fish, zsh])
@pytest.mark.parametrize("line, expected", [
    ("padloom rend", "render"), ("padloom --stat", "--state"), ("padloom render --tai", "--tail"),
    ("padloom --patch glass-be", "glass-bell"), ("padloom render --patch=glass-be", "glass-bell"),
    ("padloom plot glass-be", "glass-bell"), ("padloom play --set master/polyph", "master/polyphony"),
    ("padloom --midi non", "none"), ("padloom check song", "song.mid"),
    ("padloom render -o song", "song.mid"),
])
def test_a_shell_completes(shell, line, expected):
    assert expected in [word.rstrip("=") for word in shell(line)]


def test_the_man_page_has_every_command_and_flag():
    result = run("-man", "-Tascii", "-P-cbou", "-rHY=0", "-rLL=200n", "-ww", BUILT / "padloom.1",
                 program="groff")
    assert result.stderr == ""
    sections = dict(re.findall(r"^   (\w+)\n((?:(?:    .*)?\n)+)", result.stdout, re.MULTILINE))
    commands = re.findall(r"^  (\w+) ", run("--help").stdout, re.MULTILINE)
    assert list(sections) == commands
    for command in commands:
        assert sections[command].split() == run(command, "--help").stdout.split()[1:]
