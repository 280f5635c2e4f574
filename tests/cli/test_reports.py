"""`padloom params` and `padloom bench`, whose output other programs read."""

import json
import os

import pytest

from support.program import SOURCE_ROOT, run

FIXED_PATHS = ["patch/name", "patch/format", "source", "pad/wave", "pad/harmonics", "pad/bandwidth",
               "pad/bandwidth_scale", "pad/profile", "pad/normalize", "pad/table_size", "filter/type",
               "filter/cutoff", "filter/q", "amp_env/attack", "amp_env/release", "pitch_lfo/depth",
               "master/volume", "master/limiter", "master/polyphony", "status/voices"]
BENCH = ["bench", "--patch", SOURCE_ROOT / "tests/bench/bench-saw.ini", "--keys", 4, "--block", 128]


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@pytest.fixture(scope="module")
def params():
    return strict_json(run("params", "--json").stdout)


def test_params_has_each_fixed_path_once(params):
    paths = [param["path"] for param in params]
    assert len(paths) == len(set(paths))
    assert set(FIXED_PATHS) <= set(paths)


def test_every_parameter_has_help(params):
    assert [param["path"] for param in params if not param["help"]] == []


def test_every_default_is_in_its_range(params):
    numeric = [param for param in params if "min" in param]
    assert numeric
    assert [param for param in numeric if not param["min"] <= param["default"] <= param["max"]] == []


def test_the_plain_list_has_the_same_parameters(params):
    assert {param["path"] for param in params} <= set(run("params", "--all").stdout.split())


def test_bench_gives_figures_that_agree():
    report = strict_json(run(*BENCH, "--quick", "--json").stdout)
    assert report["kernel"]
    assert min(report[key] for key in ("load_ms", "note_on_block_us", "median_block_us")) > 0
    assert report["ns_per_key_frame"] * 4 * 128 / 1000 == pytest.approx(report["median_block_us"], rel=0.05)


@pytest.mark.skipif(bool(os.environ.get("PADLOOM_SANITIZED")), reason="thousands of voices")
def test_the_full_bench_reports_every_effect_and_block_size():
    report = strict_json(run(*BENCH, "--set", "pad/table_size=4096", "--json").stdout)
    assert report["voices"] == 4
    assert min(report[f"voices_at_{frames}_frames"] for frames in (64, 128, 256)) >= 1
    assert sum(key.endswith("_ns_per_frame") for key in report) == 8
    for key in ("edit_ms", "tail_ratio", "morph_ratio", "ns_at_2048_keys", "memory_mb"):
        assert report[key] > 0


def test_bench_counts_its_own_memory_and_not_its_parents():
    def memory_mb():
        report = run(*BENCH, "--set", "pad/table_size=4096", "--quick", "--json").stdout
        return strict_json(report)["memory_mb"]

    alone_mb = memory_mb()
    ballast = b"x" * int((alone_mb + 200) * 1e6)
    assert 1 < memory_mb() < len(ballast) / 1e6 - 100


def test_bench_refuses_a_patch_that_is_not_there():
    result = run("bench", "--patch", "absent.ini", "--json", status=1)
    assert "absent.ini" in result.stderr
    assert result.stdout == ""


def test_saving_and_importing_renumber_no_bank(tmp_path):
    def banks_with(name):
        (tmp_path / "padloom/banks" / name).mkdir(parents=True)
        (tmp_path / "padloom/banks" / name / "001-mine.ini").write_text("")
        listing = run("patches", env={"XDG_DATA_HOME": str(tmp_path)}).stdout
        return [line for line in listing.splitlines() if line.startswith("Bank")][1:3]

    assert banks_with("pads")[0] == "Bank 2: pads"
    assert banks_with("user") == ["Bank 1: user", "Bank 2: pads"]


def test_the_setups_are_listed():
    assert "night-train" in run("patches", "--setups").stdout.splitlines()
