"""A newcomer's path: scripts/play on a fresh copy of the source, then `meson install` from that build."""

import contextlib
import os
import shlex
import shutil
import subprocess
import wave
from http.client import HTTPConnection
from pathlib import Path

import numpy as np
import pytest

from service.osc.client import Client
from support import manual, midi
from support.installation import Installation
from support.measure import cents, peak_db, pitch_hz, rms_db
from support.network import raise_loopback
from support.program import SOURCE_ROOT, render, run
from support.wav import read_wav

NO_DEVICE = {"JACK_DEFAULT_SERVER": "padloom-test-absent", "JACK_NO_START_SERVER": "1",
             "PIPEWIRE_REMOTE": "padloom-test-absent", "ALSA_CONFIG_PATH": "/dev/null"}
QUICK_BUILD = {"CFLAGS": "-O1 -g0"}


def play(source, *arguments, **run_options):
    return run(*arguments, program=source / "scripts/play", env=NO_DEVICE | QUICK_BUILD, **run_options)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the source, with a space in its path, that scripts/play has built."""
    def leftovers(folder, names):
        return [name for name in names if Path(folder) == SOURCE_ROOT and name.startswith(("build", "."))]

    copy = shutil.copytree(SOURCE_ROOT, tmp_path_factory.mktemp("source") / "my pads", ignore=leftovers)
    assert play(copy, "--version").stdout.startswith("padloom ")
    return copy


@pytest.fixture
def prefix(source, tmp_path):
    """An installed copy, with the source and its build moved out of reach."""
    run("install", "-C", source / "build", "--no-rebuild", "--destdir", tmp_path / "root", program="meson")
    hidden = source.rename(source.with_name("hidden"))
    yield tmp_path / "root/usr/local"
    hidden.rename(source)


def test_with_no_device_play_says_so_and_renders_the_demo(source, tmp_path):
    message = play(source).stderr
    assert "no sound device" in message and str(tmp_path / "padloom-demo.wav") in message
    sound = read_wav("padloom-demo.wav")
    assert 35 < sound.length_s < 60
    assert peak_db(sound.samples) < 0
    assert min(rms_db(sound.between(second, second + 1)) for second in range(1, 37)) > -45
    assert peak_db(sound.samples[-100:]) < -70


def test_the_demo_takes_the_players_patch_and_settings(source):
    Path("my patch.ini").write_text("[pad]\nwave = square\n")
    flags = ["--patch", "my patch.ini", "--set", "master/volume=-20"]
    play(source, "--midi", "none", *flags, "--no-connect")
    expected = render(source / "build/demo/demo.mid", "expected.wav", *flags,
                      program=source / "build/src/cli/padloom")
    assert np.array_equal(read_wav("padloom-demo.wav").samples, expected.samples)


@pytest.mark.parametrize("arguments, status, culprit", [
    ("--audio gramophone", 2, "gramophone"), ("--patch absent.ini", 1, "absent.ini"),
    ("--loudly", 2, "--loudly"),
])
def test_play_fails_rather_than_render_something_else(arguments, status, culprit, source, tmp_path):
    assert culprit in play(source, *arguments.split(), status=status).stderr.lower()
    assert not any(tmp_path.iterdir())


def test_the_installed_program_plays_a_factory_patch(prefix, one_note):
    flags = ["--patch", "default", "--tail", 0]
    installed = render(one_note, "installed.wav", *flags, program=prefix / "bin/padloom")
    assert rms_db(installed.samples) > -60
    assert rms_db(installed.samples - render(one_note, "built.wav", *flags).samples) < -100
    assert (prefix / "share/padloom/demo.mid").read_bytes().startswith(b"MThd")


def test_the_installed_plugin_plays(prefix, tmp_path):
    Installation(prefix, tmp_path).check_plugin()


def test_the_menu_entry_is_installed_with_its_icon(prefix):
    entry = (prefix / "share/applications/padloom.desktop").read_text()
    assert 'Exec="/usr/local/bin/padloom" desktop\n' in entry and "Icon=padloom\n" in entry
    assert "<svg" in (prefix / "share/icons/hicolor/scalable/apps/padloom.svg").read_text()


def test_the_plugin_is_installed_where_hosts_look_or_in_ones_own_folder(source, tmp_path):
    run(program=source / "scripts/install-plugin", env=QUICK_BUILD | {"HOME": str(tmp_path)})
    run("install", "-C", source / "build", "--no-rebuild", "--destdir", tmp_path / "root", program="meson")
    bundle = {"manifest.ttl", "padloom.ttl", "presets.ttl", "padloom.so", "padloom_ui.so"}
    assert {file.name for file in tmp_path.glob("root/usr/local/lib*/lv2/padloom.lv2/*")} == bundle
    assert {file.name for file in tmp_path.glob(".lv2/padloom.lv2/*")} == bundle | {"padloom-window"}


def check_example(pc_folder, library_folder, *pkg_config_flags):
    """Builds and runs examples/host.c, which plays A4, turns it down by 20 dB, and plays A5 as saved."""
    flags = run(*pkg_config_flags, "--cflags", "--libs", "padloom", program="pkg-config",
                env={"PKG_CONFIG_PATH": str(pc_folder)}).stdout
    strict = ["-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    Path("tools.c").write_text("#include <padloom/service.h>\n#include <padloom/tools.h>\n")
    run(*strict, SOURCE_ROOT / "examples/host.c", "tools.c", "-o", "host", *shlex.split(flags), program="cc")
    result = run("out.wav", program="./host", env={"LD_LIBRARY_PATH": str(library_folder)})
    lines = result.stdout.splitlines()
    assert result.stderr == "" and "patch: factory/wide-pad" in lines
    assert any(line.startswith("parameter: master/volume,") for line in lines)
    changes = [line for line in lines if line.startswith("changed")]
    assert changes == ["changed: master/volume", "changed: setup"]

    with wave.open("out.wav") as file:
        assert file.getparams()[:4] == (2, 2, 48000, 4 * 48000)
        samples = np.frombuffer(file.readframes(4 * 48000), "<i2").reshape(-1, 2) / 32768
    loud, quiet, restored = samples[12000:24000], samples[36000:48000], samples[108000:120000]
    assert rms_db(loud) > -40
    assert rms_db(samples[23600:24000]) == pytest.approx(rms_db(loud), abs=2)
    assert rms_db(quiet) == pytest.approx(rms_db(loud) - 20, abs=2)
    assert rms_db(restored) == pytest.approx(rms_db(loud), abs=2)
    assert abs(cents(pitch_hz(loud, 48000), 440)) < 5 and abs(cents(pitch_hz(restored, 48000), 880)) < 5


def test_the_example_builds_against_the_installed_library(prefix):
    pc_folder = next(prefix.rglob("padloom.pc")).parent
    check_example(pc_folder, pc_folder.parent, f"--define-variable=prefix={prefix}")


def test_the_example_builds_against_the_uninstalled_library(source):
    check_example(source / "build/meson-uninstalled", source / "build/src")


def test_the_installed_library_exports_only_the_public_api(prefix):
    table = run("--dynamic", "--defined-only", next(prefix.rglob("libpadloom.so")), program="nm").stdout
    names = [line.split()[-1] for line in table.splitlines()]
    assert "padloom_process" in names
    assert [name for name in names if not name.startswith(("padloom_", "_"))] == []


@pytest.fixture
def newcomer(studio):
    """A studio in which `sudo meson install` fills a folder of its own, and that is on the PATH."""
    raise_loopback()
    programs = studio.folder / "root/usr/local/bin"
    programs.mkdir(parents=True)
    (programs / "sudo").symlink_to(shutil.which("env"))
    studio.env |= QUICK_BUILD | {"DESTDIR": str(studio.folder / "root"),
                                 "PATH": f"{programs}:{os.environ['PATH']}"}
    return studio


def test_the_tutorials_first_commands_install_the_program(source, newcomer):
    terminal = manual.Terminal(newcomer, SOURCE_ROOT / "docs/tutorial.md", source)
    version = terminal.run("scripts/play")
    terminal.run("meson install")
    assert version == run("--version", program=newcomer.folder / "root/usr/local/bin/padloom").stdout


# The README's commands that are not run here, and why.
NOT_RUN = {
    "scripts/test": "it is what runs this test",
    "scripts/build-package": "it would build everything again; scripts/check-package runs it",
    "sudo apt install": "it changes the machine; scripts/check-package installs the package",
    "sudo systemctl": "it needs a running systemd; scripts/check-devices module boots one",
}


def decode_flac(path):
    raw = subprocess.check_output(["flac", "--decode", "--silent", "--stdout", "--force-raw-format",
                                   "--endian=little", "--sign=signed", path])
    widened = np.pad(np.frombuffer(raw, np.uint8).reshape(-1, 3), ((0, 0), (1, 0)))
    return widened.view("<i4").reshape(-1, 2) / 2 ** 31


def test_the_readmes_commands_do_what_it_says(source, newcomer):
    terminal = manual.Terminal(newcomer, SOURCE_ROOT / "README.md", source)
    terminal.left = [command for command in terminal.left if not command.startswith(tuple(NOT_RUN))]
    osc = Client(newcomer, "127.0.0.1", 7770)

    def strike_a_key_and_stop(tape):
        assert not tape.listen(0.02).any()
        osc.send("/note_on", 1, 69, 100)
        tape.wait_for_sound()
        terminal.press_ctrl_c()

    tape = terminal.play("scripts/play")
    with contextlib.closing(HTTPConnection("127.0.0.1", 7771)) as panel:
        panel.request("GET", "/")
        assert b"<title>Padloom" in panel.getresponse().read()
    strike_a_key_and_stop(tape)

    terminal.run("meson install")
    tape = terminal.play("padloom --patch")
    assert (osc.get("/patch/name"), osc.get("/filter/cutoff")) == ("Soft Keys", 800)
    strike_a_key_and_stop(tape)

    # A4, and then a key that only a drum kit makes into a bass drum.
    midi.write_midi(source / "song.mid", midi.note(0, 0.5, 69) + midi.note(0.5, 0.1, 36, channel=10))
    for part, name, flags in [("render --patch", "bells", ["--patch", "glass-bell"]),
                              ("render --setup", "band", ["--setup", "general-midi"])]:
        terminal.run(part)
        expected = render(source / "song.mid", f"{name}.wav", *flags).between(0, 1)
        assert rms_db(expected) > -50
        assert rms_db(decode_flac(source / f"{name}.flac")[:len(expected)] - expected) < -70

    terminal.run("install-plugin")
    assert "urn:padloom:synth" in (newcomer.folder / ".lv2/padloom.lv2/manifest.ttl").read_text()
    assert terminal.left == []
