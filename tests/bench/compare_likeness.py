"""Measures how alike instruments and sessions sound in Padloom and in ZynAddSubFX.

With no file, it takes the instruments of zynaddsubfx-data that use PADsynth alone. An instrument is alike
when its level, its spectrum and its loudness over time, averaged over the keys, are each within 3 dB.
It runs the program that $PADLOOM names, or else builds the one in build/. What was measured of ZynAddSubFX
is kept in build-likeness/cache/; remove that folder after upgrading it.
"""

import argparse
import hashlib
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

import likeness
import players

BENCH = Path(__file__).resolve().parent
BUILD = BENCH.parents[1] / "build-likeness"
BANKS = Path("/usr/share/zynaddsubfx/banks")
EXAMPLES = Path("/usr/share/zynaddsubfx/examples")
OTHERS_STEP = 10


def engines_of(path: Path) -> set[str]:
    kit = ElementTree.fromstring(players.plain_xml(path)).find(".//INSTRUMENT_KIT")
    is_kit = kit.find("*[@name='kit_mode']").get("value") != "0"
    used = set()
    for item in kit.findall("INSTRUMENT_KIT_ITEM"):
        switches = {entry.get("name") for entry in item if entry.get("value") == "yes"}
        if "enabled" in switches and (is_kit or item.get("id") == "0"):
            used |= {engine for engine in ("add", "pad", "sub") if f"{engine}_enabled" in switches}
    return used


def packaged_instruments(others: bool) -> list[Path]:
    paths = [path for path in sorted(BANKS.rglob("*.xiz")) if (engines_of(path) == {"pad"}) != others]
    return paths[::OTHERS_STEP] if others else paths


def peer_features(path: Path, key: int, velocity: int) -> likeness.Features:
    """A kept result is named after the file's content and the measure's, so a change to either renews it."""
    digest = hashlib.sha256(path.read_bytes() + (BENCH / "likeness.py").read_bytes()).hexdigest()
    kept = BUILD / "cache" / f"{digest[:32]}-{key}-{velocity}.npz"
    if not kept.exists():
        features = likeness.features_of(players.play_peer(BUILD / "play_peer", path, key, velocity))
        kept.parent.mkdir(exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=kept.parent, delete=False) as partial:
            np.savez(partial, **features._asdict())
        os.replace(partial.name, kept)
    with np.load(kept) as arrays:
        return likeness.Features(**arrays)


def judge(path: Path, options: argparse.Namespace) -> bool:
    try:
        pairs = [(peer_features(path, key, options.velocity),
                  likeness.features_of(players.play_padloom(options.padloom, path, key, options.velocity)))
                 for key in options.keys]
    except subprocess.CalledProcessError as error:
        print(f"FAILED  {path}: {error.stderr.strip()[-200:] or error}", flush=True)
        return False
    except (OSError, subprocess.TimeoutExpired) as error:
        print(f"FAILED  {path}: {error}", flush=True)
        return False
    distances = likeness.mean_distances(pairs)
    is_alike = likeness.are_alike(distances)
    figures = "".join(f"{name} {db:4.1f}  " for name, db in distances._asdict().items())
    print(f"{'alike ' if is_alike else 'UNLIKE'}  {figures}{path}", flush=True)
    return is_alike


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/compare-likeness", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE",
                        help="an instrument to compare, or a session, which is played on channel 1")
    parser.add_argument("--sessions", action="store_true",
                        help="with no file, take the packaged example sessions instead")
    parser.add_argument("--others", action="store_true",
                        help="with no file, take every tenth of the other packaged instruments instead")
    parser.add_argument("--keys", type=int, nargs="+", default=[48, 60, 72], metavar="KEY",
                        help="the keys to strike (default: 48 60 72)")
    parser.add_argument("--velocity", type=int, default=100, help="of every strike (default: 100)")
    parser.add_argument("--need", type=float, default=0, metavar="SHARE",
                        help="fail when a smaller share is alike, such as 0.97")
    parser.add_argument("--jobs", type=int, choices=range(1, 257), default=os.cpu_count(), metavar="N",
                        help="instruments at a time (default: one for each processor)")
    parser.set_defaults(padloom=os.environ.get("PADLOOM"))
    return parser.parse_args()


def main() -> int:
    options = read_options()
    paths = options.files or (sorted(EXAMPLES.glob("*.xmz")) if options.sessions
                              else packaged_instruments(options.others))
    if not paths:
        sys.exit(f"scripts/compare-likeness: there is nothing to compare under {BANKS.parent}")
    with ThreadPoolExecutor(options.jobs) as pool:
        alike = sum(pool.map(lambda path: judge(path, options), paths))
    print(f"{alike} of {len(paths)} alike")
    return int(alike < options.need * len(paths))


if __name__ == "__main__":
    sys.exit(main())
