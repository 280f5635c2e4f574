"""The installed Debian package. scripts/check-package runs this, as root; it is not part of the suite."""

import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

import pytest

from devices.studio import PATIENCE_S, Studio, wait_until
from service.osc.client import Client
from support.installation import Installation
from support.measure import band_db, rms_db
from support.program import run
from support.wav import read_wav

AS_NOBODY = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups", "--no-new-privs"]


@pytest.fixture
def studio():
    with tempfile.TemporaryDirectory() as folder, Studio(Path(folder)) as studio:
        os.chmod(folder, 0o777)
        yield studio


def unit_file():
    (path,) = re.findall(r".*/padloom\.service", run("--listfiles", "padloom", program="dpkg").stdout)
    return Path(path)


def test_the_unit_verifies():
    result = run("verify", unit_file(), program="systemd-analyze")
    assert result.stdout + result.stderr == ""


def test_installing_neither_enables_nor_starts_the_unit():
    assert run("--root=/", "is-enabled", "padloom", program="systemctl", status=1).stdout == "disabled\n"
    assert not Path("/var/lib/padloom").exists()


def test_the_manual_and_the_completions_are_in_place():
    for name in ("man/man1/padloom.1.gz", "bash-completion/completions/padloom",
                 "zsh/vendor-completions/_padloom", "fish/vendor_completions.d/padloom.fish",
                 "doc/padloom/docs/raspberry-pi.md", "icons/hicolor/scalable/apps/padloom.svg",
                 "applications/padloom.desktop", "metainfo/urn.padloom.synth.metainfo.xml"):
        assert f"/usr/share/{name}\n" in run("--listfiles", "padloom", program="dpkg").stdout


def test_the_program_pulls_in_no_desktop_library():
    needs = run("--show", "--showformat", "${Depends} ${Recommends}", "padloom", program="dpkg-query").stdout
    assert "libc6" in needs and not re.search("padloom|gtk|webkit|libx", needs)


def test_hosts_find_the_plugin_and_it_finds_its_window():
    described = run(*AS_NOBODY[1:], "lv2info", "urn:padloom:synth", program=AS_NOBODY[0]).stdout
    assert "/usr/lib/lv2/padloom.lv2/padloom_ui.so" in described and "Wide Pad" in described
    editor = Path("/usr/lib/lv2/padloom.lv2/padloom_ui.so").read_bytes()
    helper = re.search(rb"/usr/[\w/]+/(?=padloom-w)", editor)  # The compiler may store the rest apart.
    assert "to show its panel" in run(program=helper[0].decode() + "padloom-window", status=2).stderr


def test_the_program_the_library_and_the_plugin_play(tmp_path):
    installation = Installation(Path("/usr"), tmp_path)
    installation.check_program()
    installation.check_library()
    installation.check_plugin()


def test_an_ordinary_user_plays_a_factory_patch_with_the_units_command(studio):
    command = shlex.split(re.search(r"^ExecStart=(.*)", unit_file().read_text(), re.MULTILINE)[1])
    log_path, take, state = (studio.folder / name for name in ("log", "take.wav", "state.ini"))
    with log_path.open("w") as log:
        player = studio.spawn(*AS_NOBODY, *command, "--audio", "null", "--midi", "none", "--state", state,
                              "--osc", "127.0.0.1:0", "--patch", "soft-keys", "--record", take, cwd="/",
                              stdout=subprocess.DEVNULL, stderr=log)
    wait_until(lambda: "OSC is on" in log_path.read_text() or player.poll() is not None, "padloom to start")
    assert player.poll() is None, log_path.read_text()
    client = Client(studio, "127.0.0.1", int(re.search(r"UDP .*:(\d+)\.", log_path.read_text())[1]))
    client.wait_for("/status/building", 0)
    client.send("/note_on", 1, 69, 100)
    size = take.stat().st_size
    wait_until(lambda: take.stat().st_size > size + 48000 * 8, "a second of sound")
    player.terminate()
    assert player.wait(PATIENCE_S) == 0

    samples = read_wav(take).samples
    note_db, beside_db = band_db(samples, 48000, 427, 453), band_db(samples, 48000, 480, 800)
    print(f"RMS {rms_db(samples):.1f} dBFS; A4 {note_db:.1f} dBFS; above it {beside_db:.1f} dBFS")
    assert note_db > max(-45, beside_db + 25)
    assert "Soft Keys" in state.read_text() and state.stat().st_uid != 0
