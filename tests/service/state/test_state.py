"""--state: what comes back, how it ranks against flags, and what is done about damage."""

import pytest

from devices.studio import wait_until
from support.module import NO_DEVICES
from support.program import run


def test_patches_edits_bindings_and_tuning_come_back(module, tmp_path):
    scale = tmp_path / "fifths.scl"
    scale.write_text("Fifths\n2\n700.0\n2/1\n")
    flags = ("--patch", "soft-keys", "--scl", scale, "--set", "master/volume=-3")
    client = module.start(*flags)
    client.send("/part/2/load", "glass-bell")
    client.send("/master/volume", -9.0)
    client.send("/learn", "filter/cutoff")
    client.oscsend("/midi", "m", "00b01400")
    client.wait_for("/bind/1/number", 20)
    client.oscsend("/midi", "m", "00b0147f")
    wait_until(lambda: client.get("/filter/cutoff") > 15000, "the controller to act")
    paths = ["/patch/name", "/part/2/patch/name", "/tuning/scale", "/bind/1/target", "/filter/cutoff"]
    left = [client.get(path) for path in paths]
    module.stop()
    scale.unlink()
    for again in (flags, ()):
        client = module.start(*again)
        assert [client.get(path) for path in paths] == left
        assert left[:3] == ["Soft Keys", "Glass Bell", [700, 1200]]
        assert client.get("/master/volume") == -9
        module.stop()
        assert "state.ini" not in module.log()
    assert run("check", module.state).stderr == ""


def test_a_new_flag_goes_over_the_state_once(module):
    module.leave_at(800.0)
    client = module.start("--set", "filter/q=2")
    assert (client.get("/filter/cutoff"), client.get("/filter/q")) == (800, 2)
    client.send("/filter/q", 3.0)
    client.send("/master/volume", -9.0)
    client.get("/filter/q")
    module.stop()
    assert module.start("--set", "filter/q=2").get("/filter/q") == 3
    module.stop()
    client = module.start("--set", "filter/q=2", "--patch", "glass-bell")
    assert [client.get(path) for path in ("/patch/name", "/filter/q", "/master/volume")] == [
        "Glass Bell", 2, -9]


def test_a_flag_whose_file_has_changed_is_new_again(module, tmp_path):
    setup = tmp_path / "split.ini"
    setup.write_text("[master]\nvolume = -3\n")
    client = module.start("--setup", setup)
    client.send("/master/volume", -9.0)
    assert client.get("/master/volume") == -9 and "saved state" not in module.log()
    module.stop()
    assert module.start("--setup", setup).get("/master/volume") == -9
    assert "Continuing from the saved state. It overrides the flags" in module.log()
    module.stop()
    setup.write_text("[master]\nvolume = loud\n")
    assert module.start("--setup", setup).get("/master/volume") == -9 and "split.ini:2: " in module.log()
    module.stop()
    setup.write_text("[master]\nvolume = -4\n")
    assert module.start("--setup", setup).get("/master/volume") == -4


def test_a_change_is_saved_without_a_signal(module):
    module.start().send("/filter/cutoff", 812.0)
    wait_until(lambda: module.state.exists() and "812" in module.state.read_text(), "the save")
    module.process.kill()
    module.process.wait()
    assert module.start().get("/filter/cutoff") == 812


def test_a_run_that_changes_nothing_writes_nothing(module):
    module.leave_at(800.0)
    before = module.state.stat()
    module.start()
    module.stop()
    after = module.state.stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


DAMAGE = {
    "empty": lambda data: b"",
    "zeros": lambda data: bytes(len(data)),
    "zeros at the end": lambda data: data[:data.rindex(b"\n[")].ljust(len(data), b"\0"),
    "zeros inside": lambda data: data[:300] + bytes(64) + data[364:],
    "cut at a line": lambda data: data[:data.rindex(b"\n[") + 1],
    "cut in the first line": lambda data: data[:9],
    "noise": lambda data: bytes(range(256)) * 4,
    "bad value": lambda data: data.replace(b"= 900", b"= 9o0"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_state_is_set_aside_for_the_last_good_one(module, damage):
    module.leave_at(800.0)
    module.leave_at(900.0)
    damaged = DAMAGE[damage](module.state.read_bytes())
    module.state.write_bytes(damaged)
    assert module.start().get("/filter/cutoff") == 800
    module.stop()
    assert "warning: this state is damaged" in module.log()
    assert module.state.with_name("state.ini.damaged-1").read_bytes() == damaged
    assert module.state.read_bytes() == module.backup.read_bytes()


def test_with_no_good_copy_the_flags_are_used_and_no_damaged_file_is_lost(module):
    module.state.parent.mkdir()
    for text in ("first [", "second ["):
        module.state.write_text(text)
        assert module.start("--patch", "glass-bell").get("/patch/name") == "Glass Bell"
        module.stop()
    set_aside = sorted(module.state.parent.glob("*damaged*"))
    assert [path.read_text() for path in set_aside] == ["first [", "second ["]


@pytest.mark.parametrize("edit", [
    lambda text: text.replace("= 800", "= 1.2 kHz").encode(),
    lambda text: text.replace("= 800", "= 1200").replace("\n", "\r\n").encode("utf-16"),
    lambda text: b"[part/1]\npatch = soft-keys\n[filter]\ncutoff = 1200\n",
], ids=["value", "notepad", "plain setup"])
def test_a_state_edited_by_hand_is_used(module, edit):
    module.leave_at(800.0)
    module.state.write_bytes(edit(module.state.read_text()))
    assert module.start().get("/filter/cutoff") == 1200
    assert "changed outside Padloom" in module.log() and "damaged" not in module.log()


def test_a_later_format_is_never_overwritten(module):
    module.leave_at(800.0)
    module.state.write_text("[setup]\nformat = 2\n[hologram]\ndepth = 3\n")
    before = {name: module.state.with_name(name).read_bytes() for name in module.files()}
    module.leave_at(900.0)
    assert "needs a newer Padloom" in module.log() and "will not be saved" in module.log()
    assert {name: module.state.with_name(name).read_bytes() for name in module.files()} == before


def test_deleting_the_state_starts_afresh(module):
    module.leave_at(800.0)
    module.leave_at(900.0)
    module.state.unlink()
    assert module.start().get("/filter/cutoff") not in (800, 900)


def test_a_link_stays_a_link(module, tmp_path):
    module.leave_at(800.0)
    module.state.symlink_to(module.state.rename(tmp_path / "elsewhere.ini"))
    module.leave_at(900.0)
    assert module.state.is_symlink() and "= 900" in (tmp_path / "elsewhere.ini").read_text()


def test_a_state_in_use_or_a_folder_is_refused(module, tmp_path):
    module.start()
    for path, cause in ((module.state, "another padloom"), (tmp_path, "ordinary file")):
        assert cause in run(*NO_DEVICES, "--osc", "off", "--state", path, status=1).stderr
