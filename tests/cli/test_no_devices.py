"""A build on a machine that has the development files of neither JACK nor ALSA."""

import re
from pathlib import Path

import pytest

from support.measure import rms_db
from support.program import SOURCE_ROOT, render, run

HIDDEN = ("jack", "alsa", "avahi-client", "libqrencode")


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """pkg-config sees every module but the hidden ones, and JACK's and ALSA's headers stop the compiler."""
    folder = tmp_path_factory.mktemp("no-devices")
    modules, headers = folder / "pkgconfig", folder / "include"
    modules.mkdir()
    for place in run("--variable", "pc_path", "pkg-config", program="pkg-config").stdout.strip().split(":"):
        for module in Path(place).glob("*.pc"):
            if module.stem not in HIDDEN and not (modules / module.name).exists():
                (modules / module.name).symlink_to(module)
    for name in "jack/jack.h", "alsa/asoundlib.h":
        (headers / name).parent.mkdir(parents=True)
        (headers / name).write_text("#error not installed\n")
    env = {"PKG_CONFIG_LIBDIR": str(modules), "PKG_CONFIG_PATH": "", "CMAKE": "false",
           "CFLAGS": f"-I{headers}"}
    run("setup", "--werror", "-Doptimization=0", "-Ddebug=false", folder / "build", SOURCE_ROOT,
        program="meson", env=env)
    run("compile", "-C", folder / "build", "src/padloom:shared_library", "src/cli/padloom", program="meson",
        env=env)
    return folder / "build"


def needed_by(file):
    return " ".join(re.findall(r"\(NEEDED\).*\[(.*)\]", run("--dynamic", file, program="readelf").stdout))


def test_the_library_has_the_service_and_nothing_needs_a_device_library(build):
    library = build / "src/libpadloom.so"
    assert "padloom_service_start" in run("--dynamic", "--defined-only", library, program="nm").stdout
    for needed in map(needed_by, [library, build / "src/cli/padloom"]):
        assert "liblo." in needed and "jack" not in needed and "asound" not in needed


def test_it_renders(build, one_note):
    sound = render(one_note, "note.wav", "--set", "pad/table_size=4096", program=build / "src/cli/padloom")
    assert rms_db(sound.between(0.1, 0.5)) > -60


def test_it_plays_to_the_null_device(build, module):
    module.program = build / "src/cli/padloom"
    module.spawn("--audio", "null", "--set", "pad/table_size=4096")
    client = module.connect()
    client.send("/note_on", 1, 60, 100)
    client.wait_for("/status/voices", 1)
    module.stop()
    assert "no MIDI input: this build has neither JACK nor ALSA" in module.log()


@pytest.mark.parametrize("flags, missing", [
    ("", "neither JACK nor ALSA"), ("--audio jack", "no JACK"), ("--audio alsa:hw:0", "no ALSA"),
    ("--audio null --midi jack", "no JACK"), ("--audio null --midi alsa", "no ALSA")])
def test_it_says_what_is_missing(build, flags, missing):
    result = run("--osc", "off", *flags.split(), program=build / "src/cli/padloom", status=1)
    assert f"this build has {missing}" in result.stderr


@pytest.mark.parametrize("flags, missing", [
    ("", "ALSA"), ("--audio jack --midi none", "JACK"), ("--audio null --midi jack", "JACK")])
def test_the_doctor_says_what_to_install(build, tmp_path, flags, missing):
    report = run("doctor", "--osc", "off", *flags.split(), program=build / "src/cli/padloom", status=1,
                 env={"PADLOOM_SYSTEM_ROOT": str(tmp_path), "XDG_RUNTIME_DIR": str(tmp_path)}).stdout
    assert f"this build has no {missing}" in " ".join(report.split())
    assert "sudo apt install libasound2-dev libjack-jackd2-dev" in report


def test_it_lists_no_device(build):
    listing = run("devices", program=build / "src/cli/padloom").stdout
    assert "this build has no JACK" in listing and "this build has no ALSA" in listing
    run("devices", "--probe", program=build / "src/cli/padloom", status=1)
