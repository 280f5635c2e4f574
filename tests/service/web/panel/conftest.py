"""The panel in headless Chromium, against the real program. One of each serves most tests here."""

import pytest

from devices.studio import Studio
from service.web.browser import Browser
from service.web.panel.stage import HTML_NAME, MANY
from service.web.served import Served

DESKTOP, PHONE = (1280, 900), (390, 800)


@pytest.fixture(scope="session")
def browser():
    with Browser() as browser:
        yield browser


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    with Studio(tmp_path_factory.mktemp("studio")) as studio:
        bank = studio.folder / "many"
        bank.mkdir()
        for number in range(1, MANY + 1):
            (bank / f"{number}-filler-{number}.ini").write_text("[pad]\ntable_size = 4096\n")
        (bank / "0-test-sine.ini").write_text(studio.patch.read_text() + "[pad]\ntable_size = 16384\n")
        (bank / f"{HTML_NAME}.ini").write_text(f'[patch]\nname = "{HTML_NAME}"\ncomment = "{HTML_NAME}"\n')
        served = Served(studio, "--bank", bank, "--record", studio.folder / "out.wav")
        yield served
        served.player.stop()


@pytest.fixture
def restored(served):
    served.osc.send("/load", "test-sine")
    served.osc.send("/panic")
    served.osc.wait_for("/patch/name", "Test Sine")
    return served


@pytest.fixture
def fresh(studio):
    """A padloom of its own, for a test that would leave too much behind."""
    served = Served(studio)
    yield served
    served.player.stop()


def visit(browser, served, is_phone):
    browser.resize(*(PHONE if is_phone else DESKTOP), is_phone)
    browser.get(served.url)
    browser.wait_for_texts("h1", "Test Sine")
    yield browser
    browser.execute_script("localStorage.clear()")
    assert browser.faults() == []


@pytest.fixture
def panel(browser, restored):
    yield from visit(browser, restored, is_phone=False)


@pytest.fixture
def phone(browser, restored):
    yield from visit(browser, restored, is_phone=True)


@pytest.fixture
def desktop(browser, fresh):
    yield from visit(browser, fresh, is_phone=False)


@pytest.fixture(params=["desktop", "phone"])
def either(browser, fresh, request):
    yield from visit(browser, fresh, is_phone=request.param == "phone")
