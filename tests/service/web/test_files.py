"""Uploads, downloads and backups, over HTTP."""

import os
import re
import socket
import stat
import struct
import zipfile
from pathlib import Path

import numpy as np
import pytest

from devices.studio import Studio, wait_until
from service.web.served import Served
from service.web.transfers import Files, cycle, members_of, patch, sung_note, wavetable, zip_of
from support.program import PADLOOM, SANITIZED, SOURCE_ROOT

MIB = 1 << 20
INSTRUMENT = (Path(__file__).parents[2] / "fuzz/seeds/xiz/packed.xiz").read_bytes()
SCALE = "Fifths\n2\n700.0\n2/1\n"
SETUP = "[setup]\nname = Duo\n[part/1]\npatch = Pads/glass\n[part/2]\nchannel = 2\n"
SETLIST = "[song/1]\nsetup = Duo\n"


@pytest.fixture
def files(studio):
    """It has a bank already."""
    files = Files(Served(studio))
    files.upload("Pads.zip", zip_of({"001-warm.ini": patch("Warm"), "005-glass.ini": patch("Glass")}))
    return files


def programs(files, bank):
    return {name: program for _, bank_name, program, name in files.served.osc.listing("/patches")
            if bank_name == bank}


def test_each_kind_of_file_lands_in_its_folder_and_can_be_used_and_fetched(files):
    osc = files.served.osc
    panel = files.served.connect()
    panel.send("/subscribe")
    assert files.outcomes("Flûte.INI", patch("Flûte").encode("utf-16")) == {"user/Flûte": "added"}
    wait_until(lambda: ("/library/changed",) in panel.receive(), "the news")
    for name, body in {"0007-Old.xiz": INSTRUMENT, "Duo.ini": SETUP, "Gig.ini": SETLIST, "fifths.scl": SCALE,
                       "reed.wav": cycle()}.items():
        assert files.upload(name, body)["faults"] == []
    assert {str(path.relative_to(files.folder)) for path in files.folder.rglob("*.*")} == {
        "banks/Pads/001-warm.ini", "banks/Pads/005-glass.ini", "banks/user/001-Flûte.ini",
        "banks/user/002-Old.ini", "setups/Duo.ini", "setlists/Gig.ini", "scales/fifths.scl", "waves/reed.wav"}
    osc.send("/setlist/load", "Gig")
    osc.send("/setup/load", "Duo")
    osc.send("/tuning/scl", "fifths.scl")
    osc.send("/wave/1/file", "reed.wav")
    assert osc.get("/tuning/scale") == [700, 1200] and osc.get("/patch/name") == "Glass"

    assert files.stored()["scales"] == [{"name": "fifths.scl", "bytes": len(SCALE)}]
    assert files.get("wave", name="reed.wav") == cycle()
    assert files.get("setlist", name="gig") == SETLIST.encode()
    assert b"name = Glass" in files.get("setup", name="Duo") and b"Fifths" in files.get("setup")
    assert b"custom_wave" in files.get("patch", part=1)
    assert b"custom_wave" not in files.get("patch", name="glass")
    response = files.begin("GET", "patch", name="user/Flûte").getresponse()
    assert response.headers["Content-Disposition"] == "attachment; filename*=UTF-8''Fl%C3%BBte.ini"
    for leaf, name in [("scale", "../setups/Duo.ini"), ("wave", "../waves/reed.wav"),
                       ("setlist", "../setups/Duo"), ("patch", files.served.studio.patch),
                       ("setup", files.served.studio.patch)]:
        assert files.call("GET", leaf, name=name)[0] == 404, leaf
    assert files.call("GET", "patch", part=17)[0] == 400 and files.call("POST", "upload")[0] == 404


def test_a_session_arrives_as_a_setup_and_other_programs_scales_as_they_are(files):
    osc, seeds = files.served.osc, SOURCE_ROOT / "tests/fuzz/seeds"
    session = (seeds / "xmz/band.xmz").read_bytes()
    assert [files.outcomes("Band.xmz", session) for _ in range(2)] == [{"Band": "added"}, {"Band": "present"}]
    assert (files.folder / "setups/Band.ini").exists()
    osc.send("/setup/load", "Band")
    assert osc.get("/part/2/key_low") == 60 and osc.get("/setup/name") == "Band"
    for name, count in ("table.tun", 12), ("mapped.xsz", 5):
        assert files.outcomes(name, (seeds / "tuning" / name).read_bytes()) == {name: "added"}
        osc.send("/tuning/scl", name)
        assert len(osc.get("/tuning/scale")) == count
    assert "a Vital preset" in files.refusal(415, "lead.vital", "{}")


def test_other_work_is_never_replaced_and_keeps_its_program(files):
    bank = zip_of({
        "Pads/001-Warm.ini": patch("Warm", "bandwidth = 5\n"), "Pads/005-glass.ini": patch("Glass"),
        "Pads/003-new.ini": patch("New"), "Pads/005-rival.ini": patch("Rival"), "Pads/notes.txt": "",
        "__MACOSX/Pads/._001-Warm.ini": "\0", "Keys\\0002-Old.xiz": INSTRUMENT})
    assert files.outcomes("more.zip", bank) == {
        "Pads/Warm 2": "renamed", "Pads/glass": "present", "Pads/new": "added", "Pads/rival": "added",
        "Keys/Old": "added"}
    assert programs(files, "Pads") == {"warm": 1, "new": 3, "glass": 5, "Warm 2": 6, "rival": 7}
    assert (files.folder / "banks/Pads/001-warm.ini").read_text() == patch("Warm")
    assert b"name = Warm 2\n" in files.get("patch", name="Warm 2")
    before = files.tree()
    assert set(files.outcomes("more.zip", bank).values()) == {"present"} and files.tree() == before
    assert [files.outcomes("a.scl", text) for text in (SCALE, "!\n" + SCALE, SCALE)] == [
        {"a.scl": "added"}, {"a 2.scl": "renamed"}, {"a.scl": "present"}]


def test_faults_name_the_file_and_line_and_a_zip_keeps_its_good_files(files):
    bad = "[pad]\nbandwith = 3\n"
    assert files.refusal(422, "bad.ini", bad).startswith("bad.ini:2: unknown parameter 'pad/bandwith'")
    assert files.refusal(422, "bad.scl", "Bad\n1\nx\n").startswith("bad.scl:3: ")
    assert "bad.wav: cannot be read as WAV" in files.refusal(422, "bad.wav", "sound")
    assert files.refusal(422, "bad.xiz", INSTRUMENT[:60]).startswith("bad.xiz")
    assert "sets nothing" in files.refusal(422, "empty.ini", "")
    assert "Padloom takes .ini" in files.refusal(415, "song.mp4", "x")
    assert "not a plain name" in files.refusal(400, "../up.ini", patch("Up"))
    assert "holds no patch" in files.refusal(422, "text.zip", zip_of({"notes.txt": "x"}))
    answer = files.upload("Reeds.zip", zip_of({
        "bad.ini": bad, "oboe.ini": patch("Oboe", "[wave/1]\nfile = cycles/reed.wav\n"),
        "cycles/reed.wav": cycle(), "Gig.ini": SETLIST}))
    assert [fault.split(" ")[0] for fault in answer["faults"]] == ["bad.ini:2:"]
    assert any(warning.startswith("setlists/Gig.ini:2: ") for warning in answer["warnings"])
    assert programs(files, "Reeds") == {"oboe": 1} and b"custom_wave" in files.get("patch", name="oboe")


def test_an_upload_cannot_read_this_machines_files(files):
    secret = files.served.studio.folder / "secret.ini"
    secret.write_text("[pad]\nhidden = 1\n")
    for path in [secret, "~/secret.ini", "../../../../secret.ini"]:
        for text in [f"[part/1]\npatch = {path}", f"[song/1]\nsetup = {path}", f"[wave]\n1/FILE = {path}"]:
            said = files.refusal(422, "peek.zip", zip_of({"a/b/c/d/peek.ini": text}))
            assert "peek.ini:2: " in said and "outside the upload" in said and "hidden" not in said
    answer = files.upload("backup.zip", zip_of({"padloom-backup.ini": "[setup]\nname = Now",
                                                "a/b/c/peek.ini": "[part/1]\npatch = ../../../secret.ini"}))
    assert "outside the upload" in answer["faults"][0] and answer["warnings"] == []


def with_stated_size(packed, size):
    entry = packed.rindex(b"PK\1\2")
    return packed[:entry + 24] + struct.pack("<I", size) + packed[entry + 28:]


def test_a_zip_that_leads_outside_lies_or_is_too_large_changes_nothing(files):
    link = zipfile.ZipInfo("link.ini")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16

    def after_a_good_file(name, contents=patch("Bad")):
        return zip_of({"good.ini": patch("Good"), name: contents}, zipfile.ZIP_STORED)

    plain = after_a_good_file("last.ini")
    for status, cause, packed in [
        (422, "'../up.ini' points outside the zip", after_a_good_file("../up.ini")),
        (422, "points outside the zip", after_a_good_file("a\\..\\..\\up.txt")),
        (422, "has an absolute name", after_a_good_file(str(files.folder / "top.ini"))),
        (422, "has an absolute name", after_a_good_file("C:\\top.ini")),
        (422, "'link.ini' is a link", after_a_good_file(link, "good.ini")),
        (422, "two entries with the same name", after_a_good_file("./good.ini")),
        (422, "is not a zip file, or is cut short", plain[:-30]),
        (422, "'last.ini' cannot be unpacked: CRC", plain.replace(b"Bad", b"Sad")),
        (422, "is longer than the zip says", with_stated_size(zip_of({"bomb.ini": bytes(MIB)}), 10)),
        (413, "unpacks to more than the limit of 512 MiB", with_stated_size(plain, 513 * MIB)),
        (413, "limit of 10000 files", zip_of({f"{number}": "" for number in range(10001)})),
        (413, "4 MiB for their names", zip_of({f"{number:01000}": "" for number in range(4200)})),
    ]:
        said = files.refusal(status, "bank.zip", packed)
        assert said.startswith("bank.zip: ") and cause in said, said


def test_what_is_too_large_is_refused_before_it_is_sent_and_a_cut_upload_leaves_nothing(files):
    for name, size, limit in [("a.zip", 257 * MIB, 256), ("a.ini", 17 * MIB, 16), ("a.zip", 1 << 40, 256)]:
        said = files.refusal(413, name, None, headers={"Content-Length": size})
        assert said == f"{name}: is larger than the limit of {limit} MiB\n"
    before = files.tree()
    cut = files.begin("PUT", "upload", patch("Cut"), {"Content-Length": 1000}, name="cut.ini")
    wait_until(lambda: files.tree() != before, "the upload to begin")
    assert files.call("GET", "backup") == (409, b"backup: another upload or backup is under way\n")
    cut.sock.shutdown(socket.SHUT_WR)
    response = cut.getresponse()
    assert response.status == 400 and b"cut.ini: is cut short: 44 of 1000" in response.read()
    assert files.tree() == before

    files.begin("PUT", "upload", patch("Cut"), {"Content-Length": 1000}, name="cut.ini")
    wait_until(lambda: files.tree() != before, "the upload to begin")
    files.served.player.stop()
    assert files.tree() == before


def test_a_file_that_cannot_be_placed_takes_the_others_back(files):
    (files.folder / "scales").write_text("in the way")
    (files.folder / ".transfer-killed/arrived").mkdir(parents=True)
    files.get("backup")
    assert not list(files.folder.glob(".*"))
    packed = zip_of({"Keys/a.ini": patch("A"), "Pads/b.ini": patch("B"), "z.scl": SCALE})
    assert "cannot make this folder" in files.refusal(500, "mixed.zip", packed)


@pytest.mark.skipif(SANITIZED, reason="a sanitizer allows no preloading")
def test_a_full_or_broken_disk_changes_nothing(studio):
    order = studio.folder / "order"
    studio.preloads.append(PADLOOM.parents[2] / "tests/service/state/libbad_disk.so")
    studio.env.update(BAD_DISK=str(order), BAD_DISK_IS_SHARED="1")
    files = Files(Served(studio))
    files.upload("first.ini", patch("First"))
    long_patch = patch("Long", ";\n" * 1000)
    for fault, status, cause in [("full", 507, "cannot write: No space"), ("broken", 500, "Input/output"),
                                 ("nearly full", 507, "the disk is too full: this needs 1 MiB")]:
        order.write_text(fault)
        assert cause in files.refusal(status, "long.ini", long_patch)
        assert cause in files.refusal(status, "long.zip", zip_of({"long.ini": long_patch}))
    assert files.stored()["room"] == 0
    order.unlink()
    assert files.outcomes("long.ini", long_patch) == {"user/long": "added"}


def test_files_pass_the_checks_of_the_socket(studio):
    files = Files(Served(studio, web="0.0.0.0:0"))
    for wrong in [{"token": ""}, {"token": "a" * 20}, {"headers": {"Origin": "http://foreign.example"}},
                  {"headers": {"Host": "foreign.example"}}]:
        files.refusal(403, "a.ini", patch("A"), **wrong)
        for method, leaf in [("GET", ""), ("GET", "backup"), ("GET", "patch"), ("DELETE", "recording")]:
            assert files.call(method, leaf, **wrong)[0] == 403
    assert files.outcomes("a.ini", patch("A")) == {"user/a": "added"}


def test_a_recording_is_offered_once_it_is_whole(studio):
    takes = studio.folder / "takes"
    files = Files(Served(studio, "--record-dir", takes))
    files.served.osc.send("/record/start", "take")
    wait_until(lambda: [take.get("running") for take in files.stored()["recordings"]] == [True], "the start")
    for method in ["GET", "DELETE"]:
        answer = files.call(method, "recording", name="take.wav")
        assert answer == (409, b"take.wav: is still being recorded\n")
    files.served.osc.send("/record/stop")
    wait_until(lambda: "running" not in files.stored()["recordings"][0], "the end")
    assert files.get("recording", name="take.wav") == (takes / "take.wav").read_bytes()
    (takes / "diary.txt").write_text("private")
    assert files.call("GET", "recording", name="diary.txt")[0] == 404
    assert files.call("DELETE", "recording", name="take.wav")[0] == 200 and os.listdir(takes) == ["diary.txt"]


def test_a_recorded_note_becomes_a_patch_unless_it_is_sent_as_a_wave(files):
    answer = files.upload("My Voice.WAV", sung_note())
    assert [(file["kind"], file["name"]) for file in answer["files"]] == [("patch", "user/My Voice")]
    assert "(key 57)" in answer["found"] and b"resample" not in files.get("patch", name="My Voice")
    assert files.outcomes("My Voice.WAV", sung_note()) == {"user/My Voice": "present"}
    status, body = files.call("PUT", "upload", sung_note(), name="My Voice.wav", key=69, formants="keep")
    assert status == 200 and b"(key 69)" in body and b"resample = on" in files.get("patch", name="My Voice 2")
    assert b'"kind":"wave"' in files.call("PUT", "upload", sung_note(), name="a.wav", **{"as": "wave"})[1]
    assert b'"kind":"patch"' in files.call("PUT", "upload", cycle(4096), name="b.wav", **{"as": "note"})[1]
    assert "quiet.wav: is silent" in files.refusal(422, "quiet.wav", sung_note(gain=0))
    for option in [{"key": 128}, {"key": "C4"}, {"as": "drum"}, {"formants": "yes"}]:
        assert files.refusal(400, "c.wav", "x", **option).startswith(f"{next(iter(option))}: must be")


def test_a_wavetable_is_uploaded_named_over_osc_and_kept_whole(studio, tmp_path_factory):
    state = studio.folder / "kept.ini"
    files = Files(Served(studio, "--state", state))
    osc = files.served.osc
    assert files.outcomes("steps.wt", wavetable(64)) == {"steps.wt": "added"}
    assert "looks like a wavetable" in files.upload("many.wav", cycle(512))["warnings"][0]
    osc.send("/wave/1/file", "steps.wt")
    name = osc.get("/wave/1/table")
    assert name.startswith("64 frames, id ")
    osc.send("/part/1/clear")
    assert osc.get("/wave/1/table") == ""
    osc.send("/layer/2/wave/2/table", name)
    assert osc.get("/layer/2/wave/2/table") == name

    assert files.call("DELETE", "wave", name="steps.wt")[0] == 200
    line = next(line for line in files.get("patch", part=1).splitlines() if line.startswith(b"table = "))
    assert len(line) > 65536
    wait_until(lambda: state.exists() and line in state.read_bytes(), "the state")
    with Studio(tmp_path_factory.mktemp("fresh")) as other:
        fresh = Files(Served(other))
        assert fresh.upload("backup.zip", files.get("backup"))["faults"] == []
        fresh.served.osc.send("/setup/load", "Restored")
        assert fresh.served.osc.get("/layer/2/wave/2/table") == name


def test_a_backup_holds_no_token_and_restores_afresh_or_beside_later_work(studio, tmp_path_factory):
    state = studio.folder / "data/padloom/setups/state.ini"
    files = Files(Served(studio, "--state", state, web="0.0.0.0:0"))
    osc = files.served.osc
    files.upload("all.zip", zip_of({"Pads/005-glass.ini": patch("Glass"), "Duo.ini": SETUP,
                                    "Gig.ini": SETLIST, "fifths.scl": SCALE, "reed.wav": cycle()}))
    osc.send("/save/as", "AC/DC")
    osc.send("/favourite", "patch", "user/AC/DC", 1)
    osc.send("/filter/cutoff", 777.0)
    assert osc.get("/filter/cutoff") == 777
    wait_until(lambda: state.exists() and files.served.token in state.read_text(), "the state")
    backup = files.get("backup")
    members = members_of(backup)
    assert set(members) == {"padloom-backup.ini", "library.ini", "banks/Pads/005-glass.ini", "setups/Duo.ini",
                            "banks/user/001-AC\\x2fDC.ini", "setlists/Gig.ini", "scales/fifths.scl",
                            "waves/reed.wav"}
    assert files.served.token.encode() not in b"".join([*members.values(), files.get("setup", name="state")])

    with Studio(tmp_path_factory.mktemp("fresh")) as other:
        fresh = Files(Served(other))
        answer = fresh.upload("backup.zip", backup)
        assert (answer["playing"], answer["faults"], answer["warnings"]) == ("Restored", [], [])
        members["setups/Restored.ini"] = members.pop("padloom-backup.ini")
        assert {name: (fresh.folder / name).read_bytes() for name in members} == members
        fresh.served.osc.send("/setup/load", "Restored")
        assert fresh.served.osc.get("/filter/cutoff") == 777

    osc.send("/save", "AC/DC")
    osc.send("/favourite", "patch", "user/AC/DC", 0)
    osc.send("/favourite", "setup", "Duo", 1)
    osc.get("/filter/cutoff")
    later = files.get("patch", name="user/AC/DC")
    repacked = zip_of({f"backup/{name}": contents for name, contents in members_of(backup).items()})
    outcomes = files.outcomes("backup.zip", repacked)
    assert {name: outcome for name, outcome in outcomes.items() if outcome != "present"} == {
        "user/AC/DC 2": "renamed", "Restored": "added"}
    assert files.get("patch", name="user/AC/DC") == later != files.get("patch", name="user/AC/DC 2")
    favourites = (files.folder / "library.ini").read_text().split("[recent]")[0]
    assert "DC 2.ini" in favourites and "setup = Duo" in favourites and "001-AC" not in favourites
    assert set(files.outcomes("backup.zip", backup).values()) == {"present"}


def peak_bytes(process):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) << 10


def test_sound_is_unbroken_and_memory_stays_low_while_100_mb_go_each_way(studio):
    studio.start_server()
    files = Files(Served(studio, "--audio", "jack", "--no-connect"))
    tape = studio.add_tape("out", "padloom:out_l", "padloom:out_r")
    files.served.osc.send("/note_on", 1, 69, 100)
    tape.wait_for_sound()
    noise = os.urandom(MIB) * 100
    take = files.folder / "recordings/long.wav"
    take.parent.mkdir(parents=True)
    take.write_bytes(noise)
    packed = zip_of({"a.ini": patch("A"), "demo.flac": noise}, zipfile.ZIP_STORED)
    peak, start = peak_bytes(files.served.player.process), tape.position()
    assert files.outcomes("Big.zip", packed) == {"Big/a": "added"}
    assert files.get("recording", name="long.wav") == noise
    left = tape.read(start, (tape.position() - start) / tape.rate_hz + 0.05)[:, 0]
    take.unlink()
    # Each sample of a sine follows from the two before it, unless a block was lost or silent.
    errors = left[2:] - 2 * np.cos(2 * np.pi * 440 / tape.rate_hz) * left[1:-1] + left[:-2]
    assert np.max(np.abs(left)) > 0.01 and np.max(np.abs(errors)) < 0.002 * np.max(np.abs(left))
    assert SANITIZED or peak_bytes(files.served.player.process) - peak < 8 * MIB
    files.served.player.stop()
