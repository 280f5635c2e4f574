"""`padloom table` and `padloom plot`."""

import re
import struct
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from support.measure import cents, key_hz, pitch_hz, rms_db
from support.program import run
from support.wav import read_wav

SIZE = 2 ** 18
RATE_HZ = 44100
BASE_HZ = 261.625565
# Any uneven amplitudes serve; the settings below are those of the examples on the GENpadsynth page.
PARTIALS = [0.76, 0.62, 0.94, 0.44, 0.06, 0.85, 0.09, 0.82, 0.32, 0.94, 0.3, 0.12, 0.18, 0.52, 0.93]


def csound_table(statement):
    Path("table.csd").write_text(
        f"<CsoundSynthesizer>\n<CsInstruments>\nsr = {RATE_HZ}\ninstr 1\n{statement}\n"
        'ftsave "table.txt", 1, itable\nendin\n</CsInstruments>\n<CsScore>\ni1 0 0\n</CsScore>\n'
        "</CsoundSynthesizer>\n")
    subprocess.run(["csound", "-n", "-+rtmidi=null", "table.csd"], check=True, capture_output=True,
                   timeout=60)
    body = re.split(r"-+END OF (?:HEADER|TABLE)-+", Path("table.txt").read_text())[1]
    return np.array(body.split()[:SIZE], float)


def partials_of(samples, count, stretch):
    """Centre and width in bins, and level in dB below the whole, of each partial."""
    power = np.abs(np.fft.rfft(samples.astype(float))) ** 2
    spacing = BASE_HZ * stretch * SIZE / RATE_HZ
    for n in range(1, count + 1):
        bins = np.arange(round((n - 0.5) * spacing), round((n + 0.5) * spacing))
        share = np.where(power[bins] > 1e-7 * power[bins].max(), power[bins], 0)
        centre = np.average(bins, weights=share)
        spread = np.sqrt(np.average((bins - centre) ** 2, weights=share))
        yield centre, spread, 10 * np.log10(share.sum() / power.sum())


@pytest.mark.parametrize("bandwidth", [0.3, 25, 55])
@pytest.mark.parametrize("scale, stretch, profile, amplitudes",
                         [(0, 1, 1, [1]), (1, 1, 1, PARTIALS), (1, 2, 3, PARTIALS)],
                         ids=["sine", "gaussian", "exponential"])
def test_a_gen_table_matches_csound_in_every_partial(bandwidth, scale, stretch, profile, amplitudes):
    statement = (f'itable ftgenonce 0, 0, 2^18, "padsynth", {BASE_HZ}, {bandwidth}, {scale}, {stretch}, '
                 f'{profile}, 1, {", ".join(map(str, amplitudes))}')
    run("table", "--gen", statement, "--rate", RATE_HZ, "-o", "gen.wav")
    ours = read_wav("gen.wav").samples[:, 0]
    assert np.abs(ours).max() == pytest.approx(1)
    pairs = zip(*(partials_of(table, len(amplitudes), stretch) for table in (ours, csound_table(statement))))
    for (centre, width, level), expected in pairs:
        assert centre == pytest.approx(expected[0], abs=0.1)
        assert width == pytest.approx(expected[1], rel=0.01, abs=1e-3)
        assert level == pytest.approx(expected[2], abs=0.1)


def test_the_square_profile_is_flat_across_the_bandwidth():
    run("table", "--gen", f"{SIZE} {BASE_HZ} 50 1 1 2 1 1", "--rate", RATE_HZ, "-o", "gen.wav")
    amplitude = np.abs(np.fft.rfft(read_wav("gen.wav").samples[:, 0]))
    assert (amplitude > 0.99 * amplitude.max()).sum() == (amplitude > 1e-3 * amplitude.max()).sum() == 45


def test_every_way_of_writing_the_list_gives_one_table():
    tables = set()
    for text in ['f 1 0 4096 "padsynth" 440 30 1 1 1 1 1 .5 ; a comment',
                 "f1 0 [2^12+1] padsynth 440 30 1 1 1 1 1 1/2",
                 'gi = ftgen(0, 0, 4097, "PADsynth", 440, 30, 1, 1, 1, 1, \\\n 1, 0.5)',
                 "4096,440,30,1,1,1,1,1,0.5"]:
        run("table", "--gen", text, "-o", "gen.wav")
        tables.add(Path("gen.wav").read_bytes())
    assert len(tables) == 1


@pytest.mark.parametrize("text, words", [
    ('0, 0, gispec_len, "padsynth", 440, 30, 1, 1, 1, 1, 1', "'gispec_len', is not a number"),
    ("5000 440 30 1 1 1 1 1", "not a power of two"),
    ("4096 440 30 1 1 4 1 1", "profile shape"),
    ("4096 440 30 1 1 1 1", "ends before"),
    ("4096 440 30 1 1 1 1 0", "silent"),
])
def test_a_bad_list_is_refused(text, words):
    assert words in run("table", "--gen", text, "-o", "gen.wav", status=1).stderr
    assert not Path("gen.wav").exists()


def test_exported_tables_loop_and_the_sfz_plays_every_key_in_tune():
    Path("p.ini").write_text("[patch]\nname = ../My <Pad>\n[pad]\nbandwidth = 0.1\ntable_size = 32768\n"
                             "[pitch]\ncoarse = -5\nfine = 10\n")
    assert run("table", "p.ini", "-o", "out/deep").stdout == "out/deep/my-pad.sfz\n"
    keys = []
    for line in re.findall("<region>(.*)", Path("out/deep/my-pad.sfz").read_text()):
        region = dict(word.split("=") for word in line.split())
        path = Path("out/deep", region.pop("sample"))
        region = {name: int(value) for name, value in region.items()}
        sound = read_wav(path)
        assert sound.samples.shape == (32768, 2) and rms_db(sound.samples) == pytest.approx(-20, abs=0.01)
        hz = pitch_hz(np.tile(sound.samples, (3, 1)), sound.rate_hz)
        heard = cents(hz, key_hz(region["pitch_keycenter"] - 4.9))
        heard += 100 * region["transpose"] + region["tune"]
        assert abs(heard) <= 0.5
        data = path.read_bytes()
        root, fraction, *_, start, end = struct.unpack_from("<10I", data, data.index(b"smpl") + 20)
        assert abs(cents(hz, key_hz(root + fraction / 2 ** 32))) <= 0.6
        assert (start, end) == (region["loop_start"], region["loop_end"]) == (0, 32767)
        keys += range(region["lokey"], region["hikey"] + 1)
    assert keys == list(range(128))


def test_a_plot_shows_the_name_as_text_and_the_filter_where_it_is():
    name = "<b>R&D</b> \"pad\""
    svg = ElementTree.fromstring(run("plot", "--set", f"patch/name={name}", "--set", "filter/type=peak",
                                     "--set", "filter/gain=15", "--set", "filter/cutoff=200",
                                     "--set", "filter/q=4", "--set",
                                     "filter_env/depth=0", "--key", 69).stdout)
    assert f"{name}: layer 1, key 69" in svg.itertext()
    curve = [path for path in svg if path.get("transform")][-1]
    points = np.array(curve.get("d")[1:].split(), float).reshape(-1, 2)
    x, y = points[points[:, 1].argmax()]
    assert 20 * 1000 ** (x / 4400) == pytest.approx(200, rel=0.02)
    assert y / 2000 * 90 - 60 == pytest.approx(15, abs=0.2)
    assert "no layer 2" in run("plot", "--layer", 2, status=1).stderr


def test_only_sounding_pad_layers_are_exported_and_each_within_its_range():
    Path("kit.ini").write_text("[layer/1]\nsource = sub\n[layer/2]\nmute = on\n[layer/3]\n"
                               "pad/table_size = 4096\nrange/key_low = 50\nrange/key_high = 61\n"
                               "range/velocity_low = 90\n")
    said = run("table", "kit.ini", "-o", "out").stderr
    assert "layer 1 is left out: its source, sub" in said and "layer 2 is muted" in said
    sfz = Path("out/patch.sfz").read_text()
    keys = [key for low, high in re.findall(r"lokey=(\d+) hikey=(\d+)", sfz)
            for key in range(int(low), int(high) + 1)]
    assert keys == list(range(50, 62)) and "lovel=90\nhivel=127" in sfz
    assert {path.name[:8] for path in Path("out").glob("*.wav")} == {"patch-3-"}


def test_a_patch_with_no_tables_exports_none_and_plots_none():
    assert "no pad layer" in run("table", "fm-bells", "-o", "out", status=1).stderr
    assert not Path("out").exists()
    svg = run("plot", "fm-bells").stdout
    assert "Envelopes" in svg and "Filter" in svg and "spectrum" not in svg and "Profile" not in svg


@pytest.mark.parametrize("command, name", [("plot", "picture.PNG"), ("table", "one.wav")])
def test_an_output_is_not_written_under_a_misleading_name(command, name):
    assert name[-4:] in run(command, "halo", "-o", name, status=2).stderr
    assert not Path(name).exists()
