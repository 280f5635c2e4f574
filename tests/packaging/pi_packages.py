"""The cross-built packages in PADLOOM_PACKAGES, under qemu-user. scripts/check-package runs this.

They are unpacked with nothing but what their Depends bring, so a missing dependency stops them."""

import os
import re
from pathlib import Path

import pytest

from support.installation import Installation
from support.program import run

OUTPUT = Path(os.environ["PADLOOM_PACKAGES"])
SYSROOT, PI = OUTPUT / "sysroot", OUTPUT / "pi"
LIBRARIES = "usr/lib/aarch64-linux-gnu"
COMPILER = ("aarch64-linux-gnu-gcc", f"--sysroot={SYSROOT}", f"-B{SYSROOT / LIBRARIES}",
            f"-L{SYSROOT / LIBRARIES}", f"-Wl,-rpath-link,{SYSROOT / LIBRARIES}")


@pytest.fixture
def pi(tmp_path):
    return Installation(PI / "usr", tmp_path, COMPILER, ("qemu-aarch64", "-cpu", "cortex-a53", "-L", PI))


def field(package, name):
    (file,) = OUTPUT.glob(f"{package}_*.deb")
    return run("--field", file, name, program="dpkg-deb").stdout.strip()


def test_the_program_needs_the_device_libraries_and_no_desktop():
    needs = field("padloom", "Depends")
    print("\nDepends:", needs)
    assert field("padloom", "Architecture") == "arm64"
    assert field("padloom", "Built-Using").startswith("fftw3 (")
    assert all(name in needs for name in ("libc6 (", "libasound2", "libjack", "libavahi-client", "libzip"))
    assert not re.search("padloom|gtk|webkit|libx|cross", needs)


def test_the_manual_is_made_from_the_programs_help():
    assert "render" in (PI / "usr/share/bash-completion/completions/padloom").read_text()
    assert (PI / "usr/share/man/man1/padloom.1.gz").exists()


def test_the_program_plays(pi):
    pi.check_program()


def test_the_library_plays(pi):
    pi.check_library()


def test_the_plugin_plays(pi):
    pi.check_plugin()
