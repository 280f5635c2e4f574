"""Times Padloom and other synthesizers on the same work, in turns, and prints the ratios.

Use a quiet machine. Other work only ever slows a run down, so every program is given the quickest of its
rounds. The script builds what it needs, and takes these measures:

    voice     held keys on a patch in tests/bench, and loading it, on each kernel and in each peer
    factory   8 keys on each factory patch, with SSE2 and AVX2, against an earlier commit
    library   8 keys on 30 packaged instruments, against ZynAddSubFX
    wakeups   how often the threads beside the audio thread wake while nothing is played
"""

import argparse
import gzip
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from builds import (BENCH, REFERENCE_COMMIT, ROOT, build_host, build_padloom, build_reference, link_plugin,
                    output_of)

STATUS_NOT_INSTALLED = 3  # As in lv2_host.h.
PACKAGED_BANKS = Path("/usr/share/zynaddsubfx/banks")
NARROW_KERNELS = ["avx2", "sse2"]

FIGURES = {
    "ns_per_key_frame": "ns per key and frame",
    "avx2_ns_per_key_frame": "  with AVX2 alone",
    "sse2_ns_per_key_frame": "  with SSE2 alone",
    "four_keys_block_us": "block with 4 keys, us",
    "note_on_block_us": "note-on block, us",
    "load_ms": "loading, ms",
    "avx2_load_ms": "  with AVX2 alone",
    "edit_ms": "  edit to table, ms",
}
# Where a peer has no such figure, ours is set against another of its own.
STAND_INS = {"avx2_ns_per_key_frame": "ns_per_key_frame", "sse2_ns_per_key_frame": "ns_per_key_frame",
             "avx2_load_ms": "load_ms", "edit_ms": "load_ms"}
OWN_RATIOS = [("ns_at_600_keys", "ns_per_voice_frame", "cost per voice at 600 keys, over 60"),
              ("ns_at_2048_keys", "ns_per_voice_frame", "cost per voice at 2,048 keys, over 60"),
              ("idle_block_us", "one_key_block_us", "idle block, over one key's"),
              ("plugin_ns_per_key_frame", "ns_per_key_frame", "plug-in in the peers' host, over the library")]
LIBRARY_SAMPLE, CHORD_KEYS = 30, 8

Figures = dict[str, float]


@dataclass(frozen=True)
class Peer:
    name: str
    uri: str
    reads_xiz: bool


PEERS = [
    Peer("Yoshimi", "http://yoshimi.sourceforge.net/lv2_plugin", True),
    Peer("ZynAddSubFX", "http://zynaddsubfx.sourceforge.net", True),
    Peer("padthv1", "http://padthv1.sourceforge.net/lv2", False),
]
PLUGIN = Peer("Padloom's plug-in", "urn:padloom:synth", False)


def bench(options: argparse.Namespace, patch: Path | str, keys: int, *flags: str, kernel: str = "",
          program: Path | None = None) -> dict[str, Any]:
    command = [str((program or options.padloom).resolve()), "bench", "--patch", str(patch), "--keys",
               str(keys), "--block", str(options.block), "--json", *flags]
    return dict(json.loads(output_of(command, {**os.environ, "PADLOOM_KERNEL": kernel} if kernel else None)))


def time_padloom(options: argparse.Namespace) -> tuple[str, Figures]:
    patch, figures = BENCH / f"bench-{options.work}.ini", {}
    for kernel in reversed(NARROW_KERNELS):
        narrow = bench(options, patch, options.keys, "--quick", kernel=kernel)
        if narrow["kernel"] == kernel:
            figures |= {f"{kernel}_{key}": narrow[key] for key in ("ns_per_key_frame", "load_ms")}
    report = bench(options, patch, options.keys)
    return f"Padloom ({report.pop('kernel')})", report | figures


def run_peer(peer: Peer, host: Path, options: argparse.Namespace, instrument: Path, keys: int) -> Figures:
    """A peer gets no network, as one listens on every interface, and a home that is thrown away."""
    command = ["unshare", "-rn", str(host), peer.uri, str(keys), str(options.block)]
    if peer.reads_xiz or peer is PLUGIN:
        command.append(str(instrument))
    environment = {name: os.environ[name] for name in ("PATH", "LV2_PATH") if name in os.environ}
    if peer is PLUGIN:
        environment["LV2_PATH"] = str(host.with_name("lv2"))
    output = output_of(command, {**environment, "HOME": str(host.parent), "QT_QPA_PLATFORM": "offscreen"})
    return dict(json.loads([line for line in output.splitlines() if line.startswith("{")][-1]))


def time_peer(peer: Peer, host: Path, options: argparse.Namespace) -> Figures:
    instrument = BENCH / f"bench-{options.work}.xiz"
    four_keys_us = run_peer(peer, host, options, instrument, 4)["median_block_us"]
    figures = {**run_peer(peer, host, options, instrument, options.keys), "four_keys_block_us": four_keys_us}
    return {**figures, **{key: figures[other] for key, other in STAND_INS.items() if other in figures}}


def time_plugin(host: Path, options: argparse.Namespace) -> Figures:
    """With the settings that `padloom bench` makes."""
    if not link_plugin(options.padloom, host.parent):
        return {}
    state = host.with_name("state.ini")
    state.write_text((BENCH / f"bench-{options.work}.ini").read_text()
                     + "[master]\npolyphony = 2048\nmax_load = 0\n; end\n")
    figures = run_peer(PLUGIN, host, options, state, options.keys)
    return {"plugin_ns_per_key_frame": figures["ns_per_key_frame"]}


def quickest_blocks_us(options: argparse.Namespace, *players: Callable[[], Figures]) -> list[float]:
    """They play in turns."""
    rounds = [[play()["median_block_us"] for play in players] for _ in range(options.rounds)]
    return [min(times) for times in zip(*rounds)]


def compare_library(scratch: Path, options: argparse.Namespace) -> Figures:
    """Times a chord on instruments taken at even steps through the banks."""
    host, banks = build_host("time_peer", scratch), options.library or PACKAGED_BANKS
    files = sorted(banks.rglob("*.xiz"))
    print(f"A block of {CHORD_KEYS} keys in Padloom and in ZynAddSubFX\n")
    plain, ratios = host.with_name("instrument.xiz"), []
    for file in files[::max(1, len(files) // LIBRARY_SAMPLE)][:LIBRARY_SAMPLE]:
        data = file.read_bytes()
        plain.write_bytes((gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).strip())
        try:
            ours, theirs = quickest_blocks_us(
                options, partial(bench, options, file, CHORD_KEYS, "--quick"),
                partial(run_peer, PEERS[1], host, options, plain, CHORD_KEYS))
        except subprocess.CalledProcessError as error:
            print(f"{file.name} is left out: {error.stderr.strip()[-80:]}", file=sys.stderr)
            continue
        ratios.append(ours / theirs)
        print(f"{ours:8.1f} us {theirs:8.1f} us {ours / theirs:6.2f}  {file.name}", flush=True)
    if not ratios:
        sys.exit(f"compare-peers: no instrument under {banks} could be timed")
    title = f"{len(ratios)} library instruments, time over ZynAddSubFX's"
    return {f"{title}, median": statistics.median(ratios), f"{title}, worst": max(ratios)}


def compare_factory(_scratch: Path, options: argparse.Namespace) -> Figures:
    """Each program plays its own copy of the patches that the earlier one has."""
    reference, summary = options.reference or build_reference(), {}
    listing = output_of(["git", "-C", str(ROOT), "ls-tree", "--name-only",
                         f"{REFERENCE_COMMIT}:patches/factory"])
    names = [Path(file).stem.split("-", 1)[1] for file in listing.split() if file.endswith(".ini")]
    for kernel in NARROW_KERNELS:
        if bench(options, names[0], 1, "--quick", kernel=kernel)["kernel"] != kernel:
            continue
        print(f"A block of {CHORD_KEYS} keys with {kernel}, now and at {REFERENCE_COMMIT}\n")
        ratios = []
        for name in names:
            play = partial(bench, options, name, CHORD_KEYS, "--quick", kernel=kernel)
            now, then = quickest_blocks_us(options, play, partial(play, program=reference))
            ratios.append(then / now)
            print(f"{now:8.1f} us {then:8.1f} us {then / now:6.2f}  {name}", flush=True)
        print()
        summary[f"Median of {len(names)} factory patches, times as fast as {REFERENCE_COMMIT}, {kernel}"] = (
            statistics.median(ratios))
    return summary


def count_wakeups(scratch: Path, options: argparse.Namespace) -> Figures:
    host = build_host("idle_host", scratch)
    environment = {**os.environ, "PADLOOM": str(options.padloom), "PYTHONPATH": str(ROOT / "tests"),
                   "LV2_PATH": str(link_plugin(options.padloom, scratch))}
    command = ["unshare", "-rn", sys.executable, str(BENCH / "wakeups.py"), str(host)]
    counts = json.loads(output_of(command, environment).splitlines()[-1])
    print("Wake-ups a second while silent, with OSC, beside the audio thread's\n")
    for case, count in counts.items():
        print(f"{count:8.1f}  {case}")
    return {"Wake-ups a second while silent, in the worst case": max(counts.values())}


def measure(host: Path, options: argparse.Namespace) -> dict[str, list[Figures]]:
    """Every synthesizer runs once in each round, so that a drift in speed falls on all alike.

    Each main run follows a lesser one of its own, as memory that has lain idle is slow in a virtual machine.
    """
    rounds: dict[str, list[Figures]] = {}
    peers = list(PEERS)
    for number in range(1, options.rounds + 1):
        print(f"Round {number} of {options.rounds}", file=sys.stderr)
        name, figures = time_padloom(options)
        rounds.setdefault(name, []).append(figures | time_plugin(host, options))
        for peer in list(peers):
            try:
                figures = time_peer(peer, host, options)
            except subprocess.CalledProcessError as error:
                if error.returncode != STATUS_NOT_INSTALLED:
                    raise
                print(f"{peer.name} is not installed", file=sys.stderr)
                peers.remove(peer)
            else:
                rounds.setdefault(peer.name + ("" if peer.reads_xiz else " *"), []).append(figures)
    return rounds


def print_table(quickest: dict[str, Figures]) -> None:
    ours, *theirs = quickest.values()
    rows = [["", *quickest]]
    for key, title in FIGURES.items():
        if key not in ours:
            continue
        cells = [f"{peer[key]:.1f} ({peer[key] / ours[key]:.2f}x)" if key in peer else "-" for peer in theirs]
        rows.append([title, f"{ours[key]:.2f}", *cells])
    for title, *cells in rows:
        print(title.ljust(22) + "".join(cell.rjust(20) for cell in cells))
    print("\nIn brackets: the peer's time over Padloom's.")
    if any(name.endswith("*") for name in quickest):
        print("* Plays its own default patch.")
    for above, below, title in OWN_RATIOS:
        if above in ours:
            print(f"Padloom's {title}: {ours[above] / ours[below]:.2f}")


def compare_voice(scratch: Path, options: argparse.Namespace) -> Figures:
    quickest = {name: {key: min(run[key] for run in runs) for key in runs[0]}
                for name, runs in measure(build_host("time_peer", scratch), options).items()}
    print(f"bench-{options.work}, {options.keys} keys, {options.block} frames,",
          f"the quickest of {options.rounds} rounds\n")
    print_table(quickest)
    (name, ours), *peers = quickest.items()
    fastest_ns = min((peer["ns_per_key_frame"] for _, peer in peers), default=0)
    keys = {name.split("(")[1].rstrip(")"): "ns_per_key_frame"}
    keys |= {kernel: f"{kernel}_ns_per_key_frame" for kernel in NARROW_KERNELS}
    summary = {f"A voice, times as fast as the fastest peer's, {kernel}": fastest_ns / ours[key]
               for kernel, key in keys.items() if key in ours and peers}
    if "ZynAddSubFX" in quickest and "avx2_load_ms" in ours:
        summary["Tables for the whole keyboard, times as fast as ZynAddSubFX's load, avx2"] = (
            quickest["ZynAddSubFX"]["load_ms"] / ours["avx2_load_ms"])
    return summary


MEASURES = {"voice": compare_voice, "factory": compare_factory, "library": compare_library,
            "wakeups": count_wakeups}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/compare-peers", description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", choices=MEASURES, action="append", help="take this measure; repeatable")
    parser.add_argument("--padloom", type=Path, help="the program to time (default: built in build-test/)")
    parser.add_argument("--reference", type=Path,
                        help=f"the program of commit {REFERENCE_COMMIT} (default: built in build-peers/)")
    parser.add_argument("--work", choices=["saw", "add", "sub"], default="saw",
                        help="the pair of patches tests/bench/bench-WORK (default: saw, on the pad source)")
    parser.add_argument("--rounds", type=positive, default=5, help="runs of each synthesizer (default: 5)")
    parser.add_argument("--keys", type=positive, default=60, help="held keys, up to 60 (default: 60)")
    parser.add_argument("--block", type=positive, default=128, help="frames in a block (default: 128)")
    parser.add_argument("--library", type=Path, metavar="BANKS",
                        help=f"the instruments for the library measure (default: {PACKAGED_BANKS})")
    options = parser.parse_args()
    options.padloom = (options.padloom or build_padloom()).resolve()
    implied = ["library"] if options.library else ["voice"] if options.work != "saw" else MEASURES
    summary: Figures = {}
    try:
        with tempfile.TemporaryDirectory() as scratch:
            for name in options.only or implied:
                summary |= MEASURES[name](Path(scratch), options)
                print()
    except subprocess.CalledProcessError as error:
        sys.exit(f"{shlex.join(error.cmd)} failed:\n{error.stderr.rstrip()}")
    except (OSError, subprocess.TimeoutExpired) as error:
        sys.exit(f"compare-peers: {error}")
    for title, figure in summary.items():
        print(f"{title:76}{figure:8.2f}")


if __name__ == "__main__":
    main()
