"""Builds the programs that compare_peers.py times, and the hosts that it times them in."""

import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BENCH = ROOT / "tests/bench"
PROGRAM = "src/cli/padloom"
REFERENCE_COMMIT = "19b355e"
TIMEOUT_S = 300


def output_of(command: list[str], environment: dict[str, str] | None = None) -> str:
    return subprocess.run(command, env=environment, check=True, timeout=TIMEOUT_S, stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, errors="replace").stdout


def _run_with_common(script: str, *arguments: str | Path) -> None:
    """The script has the functions of scripts/lib/common.sh, which say why they fail."""
    command = ["bash", "-o", "pipefail", "-c", f'source "$0" && {script}', ROOT / "scripts/lib/common.sh"]
    if subprocess.run([*command, *arguments], check=False).returncode != 0:
        sys.exit(f"compare-peers: cannot build in {arguments[0]}")


def build_padloom() -> Path:
    """The tests' build is optimised as a release is, and has their simulated sound card."""
    folder = ROOT / "build-test"
    print(f"Building in {folder}", file=sys.stderr)
    _run_with_common('configure_for_tests "$1" && compile "$@"', folder, PROGRAM, "src/plugin/lv2/padloom.so",
                     "src/plugin/lv2/manifest.ttl", "tests/devices/libasound_module_pcm_paced.so")
    return folder / PROGRAM


def build_reference() -> Path:
    folder = ROOT / "build-peers" / REFERENCE_COMMIT
    if not (folder / "build" / PROGRAM).exists():
        print(f"Building commit {REFERENCE_COMMIT} in {folder}", file=sys.stderr)
        _run_with_common('mkdir -p "$1" && git -C "$root" archive "$2" | tar -x -C "$1" && root=$1 && '
                         'configure "$1/build" -Dtests=disabled -Ddebug=false && compile "$1/build" "$3"',
                         folder, REFERENCE_COMMIT, PROGRAM)
    return folder / "build" / PROGRAM


def build_host(name: str, scratch: Path) -> Path:
    host = scratch / name
    lilv = shlex.split(output_of(["pkg-config", "--print-errors", "--cflags", "--libs", "lilv-0"]))
    sources = [str(BENCH / f"{source}.c") for source in (name, "inputs", "lv2_host")]
    output_of(["cc", "-std=c11", "-D_GNU_SOURCE", "-O2", *sources, "-o", str(host), *lilv])
    return host


def link_plugin(padloom: Path, scratch: Path) -> Path | None:
    """An LV2_PATH with the plug-in of the same build as the program, if that has one."""
    bundle, link = padloom.resolve().parents[1] / "plugin/lv2", scratch / "lv2/padloom.lv2"
    if not (bundle / "padloom.so").exists():
        return None
    if not link.exists():
        link.parent.mkdir()
        link.symlink_to(bundle)
    return link.parent
