"""The Files page: uploading, downloading, recording and backing up."""

import numpy as np
import pytest

from devices.studio import Studio, wait_until
from service.web.served import Served
from service.web.transfers import Files, cycle, members_of, patch, sung_note, wavetable, zip_of
from support.measure import band_db

ACCOUNT = ".upload .account li"
OCTAVE_UP = patch("High", "bandwidth = 0.1\nharmonics = 0 1\n")


@pytest.fixture
def downloads(browser, tmp_path):
    folder = tmp_path / "downloads"
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})

    def wait_for(pattern):
        wait_until(lambda: any(folder.glob(pattern)) and not any(folder.glob("*.crdownload")), pattern)
        return next(folder.glob(pattern))

    return wait_for


def choose(page, label, *paths):
    page.one(f'input[aria-label="{label}"]').send_keys("\n".join(map(str, paths)))


def test_a_bank_is_uploaded_and_played_and_its_recording_is_fetched(either, fresh, downloads, tmp_path):
    bank = tmp_path / "Strings.zip"
    bank.write_bytes(zip_of({"001-high.ini": OCTAVE_UP, "<b>bad.ini": "[pad]\nbandwidth = wide\n"}))
    either.press("Mixer", "Files")
    choose(either, "Choose files…", bank)
    either.one(ACCOUNT)
    added, fault = either.texts(ACCOUNT)
    assert added == "Added Strings/high." and fault.startswith("<b>bad.ini:2: pad/bandwidth")
    either.save_screenshot(str(tmp_path / "upload.png"))
    either.press("load upload")
    fresh.osc.wait_for("/patch/name", "High")

    fresh.osc.send("/note_on", 1, 69, 100)
    fresh.osc.wait_for("/status/voices", 1)
    either.press("Record")
    either.wait_for_texts(".record", "■ Stop")
    wait_until(lambda: Files(fresh).stored()["recordings"][0]["bytes"] > 200000, "half a second")
    either.press("Record")
    either.click(".files a")
    left = np.frombuffer(downloads("*.wav").read_bytes()[-80000:], "<f4")[::2]
    assert band_db(left, 48000, 800, 960) > max(-50, band_db(left, 48000, 400, 480) + 40)
    either.press("get patch")
    assert "name = High" in downloads("High.ini").read_text()
    assert either.execute_script("const main = document.querySelector('main');"
                                 "return main.scrollWidth <= main.clientWidth")
    either.save_screenshot(str(tmp_path / "files.png"))
    either.click('[data-key^="delete "]')
    either.press("Delete")
    either.wait_for_texts(".files li")


def drop(page, name, contents):
    page.execute_script("""
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(arguments[1])], arguments[0]));
        document.querySelector('main').dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}))""",
                        name, list(contents))


def test_a_wavetable_is_drawn_and_its_removal_can_be_undone(desktop, fresh, tmp_path):
    drop(desktop, "steps.wt", wavetable(6))
    desktop.wait_for_texts(ACCOUNT, "Added steps.wt.")
    desktop.press("Close", "Mixer", "Files", "Use wave")
    desktop.wait_for_notice("Layer 1 plays steps.wt")
    name = fresh.osc.get("/wave/1/table")
    desktop.press("Edit", "Source")
    card = "[aria-label='Wavetable 1']"
    desktop.wait_for_texts(f"{card} .corner", "6 frames")
    wait_until(lambda: str(desktop.one(f"{card} .behind").get_attribute("d")).count("M") == 6, "the frames")
    desktop.save_screenshot(str(tmp_path / "wavetable.png"))
    desktop.press("remove wavetable 1")
    fresh.osc.wait_for("/wave/1/table", "")
    desktop.press("Undo")
    fresh.osc.wait_for("/wave/1/table", name)


def test_a_dropped_note_is_captured_and_can_be_played_at_once(desktop, fresh, tmp_path):
    desktop.press("Mixer", "Files", "Keep formants")
    desktop.save_screenshot(str(tmp_path / "capture.png"))
    drop(desktop, "Voice.wav", sung_note())
    desktop.one("[data-key='load upload']")
    assert any(line.startswith("pitch: A3") for line in desktop.texts(ACCOUNT))
    desktop.press("load upload")
    fresh.osc.wait_for("/patch/name", "Voice")
    assert fresh.osc.get("/pad/resample") == "on"


def test_dropped_files_are_backed_up_and_restored_elsewhere(desktop, fresh, downloads, tmp_path_factory):
    drop(desktop, "song.mp4", b"x")
    desktop.one(".upload .fault")
    assert desktop.texts(ACCOUNT)[1].startswith("song.mp4: Padloom takes .ini")
    desktop.press("Close")
    desktop.wait_for_texts("dialog")
    drop(desktop, "All.zip", zip_of({"high.ini": OCTAVE_UP, "fifths.scl": "Fifths\n2\n700.0\n2/1\n",
                                     "reed.wav": cycle()}))
    desktop.wait_for_texts(ACCOUNT, "Added fifths.scl, All/high, reed.wav.")
    desktop.press("Close", "Mixer", "Files", "Use scale", "Use wave")
    fresh.osc.wait_for("/tuning/name", "Fifths")
    desktop.wait_for_notice("Layer 1 plays reed.wav")
    desktop.press("Back up")
    backup = downloads("padloom-backup-*.zip")
    assert b"source = wave" in members_of(backup.read_bytes())["padloom-backup.ini"]
    desktop.save_screenshot(str(backup.parent / "shelves.png"))

    with Studio(tmp_path_factory.mktemp("fresh")) as studio:
        other = Served(studio, web="0.0.0.0:0")
        desktop.get(f"{other.url}#token={other.token}")
        desktop.press("Mixer", "Files")
        choose(desktop, "Restore…", backup)
        desktop.wait_for_texts(ACCOUNT, "Added 1 patch, 1 setup, 1 scale, 1 wave.")
        desktop.press("load upload")
        other.osc.wait_for("/tuning/name", "Fifths")
        other.osc.send("/load", "All/high")
        assert other.osc.get("/patch/name") == "High"
