"""The QR code in the panel, and starting from a home screen."""

import json
import struct
from urllib.parse import urljoin

from service.web.panel.conftest import PHONE
from service.web.served import Served, scan


def test_the_code_scans_and_a_home_screen_gets_in_with_empty_storage(browser, studio):
    served = Served(studio, web="0.0.0.0:0")
    browser.resize(*PHONE, True)
    browser.get(f"{served.url}#token={served.token}")
    browser.wait_for_texts("h1", "Test Sine")
    browser.press("Mixer", "Devices")
    browser.one("[aria-label=Keyboards]")  # The devices come late, and move what lies below them.
    browser.press("Show address")
    browser.one(".qr")
    browser.save_screenshot(str(studio.folder / "screen.png"))
    url = scan(studio.folder / "screen.png")
    assert url.endswith(f".local:{served.port}/#token={served.token}")
    assert f"The panel is at {url} " in served.player.log_path.read_text()

    found = browser.execute_cdp_cmd("Page.getAppManifest", {})
    assert found["errors"] == []
    manifest = json.loads(found["data"])
    for icon in manifest["icons"]:
        width, height = struct.unpack(">II", served.request("/" + icon["src"]).body()[16:24])
        assert f"{width}x{height}" == icon["sizes"]
    browser.execute_script("localStorage.clear()")
    browser.get("about:blank")
    browser.get(urljoin(found["url"], manifest["start_url"]))
    browser.wait_for_texts("h1", "Test Sine")
    browser.execute_script("localStorage.clear()")
    assert browser.faults() == []
    browser.get("about:blank")
    served.player.stop()
