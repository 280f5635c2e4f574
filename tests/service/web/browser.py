"""Headless Chromium, and a panel in it."""

import shutil
import time

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from devices.studio import wait_until
from service.web.page import Page

# No name resolves, so the browser can reach nothing but the loopback address.
FLAGS = ["--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-proxy-server",
         "--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run",
         "--disable-extensions", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class Browser(webdriver.Chrome, Page):
    def __init__(self):
        options = webdriver.ChromeOptions()
        for flag in FLAGS:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        super().__init__(service=Service(shutil.which("chromedriver")), options=options)

    def resize(self, width, height, is_phone=False):
        """On a phone, every click is a tap."""
        self.is_phone = is_phone
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                             {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": is_phone})
        self.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": is_phone})

    def all(self, selector):
        return self.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        found = []
        wait_until(lambda: found.extend(self.all(selector)) or found, selector)
        return found[0]

    def click(self, selector):
        def is_clicked():
            try:
                self.one(selector).click()
                return True
            except StaleElementReferenceException:
                return False

        wait_until((lambda: self.tap(selector)) if self.is_phone and " option" not in selector
                   else is_clicked, f"a click on {selector}")

    def place_of(self, selector):
        """The middle of an element, scrolled into view; None unless a finger there would touch it."""
        return self.execute_script("""
            const node = document.querySelector(arguments[0]);
            if (!node) return null;
            node.scrollIntoView({block: 'nearest', inline: 'nearest'});
            const {left, top, width, height} = node.getBoundingClientRect();
            const x = left + width / 2, y = top + height / 2;
            return node.contains(document.elementFromPoint(x, y)) ? {x, y} : null""", selector)

    def tap(self, selector):
        """Both events carry their time, so a slow machine does not make a long press of it."""
        place, now = self.place_of(selector), time.time()
        for stage, points in [("touchStart", [place]), ("touchEnd", [])] if place else []:
            self.execute_cdp_cmd("Input.dispatchTouchEvent",
                                 {"type": stage, "touchPoints": points, "timestamp": now})
        return place is not None

    def swipe(self, selector, across, down):
        """A finger that sets off at once, as one that scrolls does."""
        self.one(selector)
        place, now = self.place_of(selector), time.time()
        for step, stage in enumerate(["Start", *["Move"] * 4, "End"]):
            share = min(1, step / 3)  # It ends at rest, so the page does not fly on.
            self.execute_cdp_cmd("Input.dispatchTouchEvent", {
                "type": "touch" + stage, "timestamp": now + 0.02 * step + 0.2 * (step > 3),
                "touchPoints": [{"x": place["x"] + share * across, "y": place["y"] + share * down}]})

    def type_into(self, selector, *keys):
        self.one(selector).send_keys(*keys)

    def stroke(self, selector, *places, by_touch=False):
        """Drags through places in an element, given as shares of its width and of its height upwards.
        A finger rests until it has taken hold."""
        box = self.execute_script("arguments[0].scrollIntoView({block: 'nearest'});"
                                  "return arguments[0].getBoundingClientRect()", self.one(selector))
        stages = [0, *[1] * (len(places) - 1), 2]
        for stage, (x, y) in zip(stages, [*places, places[-1]]):
            point = {"x": box["left"] + x * box["width"], "y": box["bottom"] - y * box["height"]}
            if by_touch:
                self.execute_cdp_cmd("Input.dispatchTouchEvent", {
                    "type": ["touchStart", "touchMove", "touchEnd"][stage], "touchPoints": [point]})
                if stage == 0:
                    self.one(".held")
            else:
                self.execute_cdp_cmd("Input.dispatchMouseEvent", {
                    "type": ["mousePressed", "mouseMoved", "mouseReleased"][stage], "button": "left",
                    "buttons": int(stage < 2), "clickCount": 1, **point})

    def keyed(self, key):
        return self.one(f'[data-key="{key}"]')

    def drag_up(self, key, pixels, by_touch=False):
        share = pixels / self.execute_script("return arguments[0].getBoundingClientRect().height",
                                             self.keyed(key))
        self.stroke(f'[data-key="{key}"]', *[(0.5, 0.5 + share * step / 4) for step in range(5)],
                    by_touch=by_touch)

    def faults(self):
        """Exceptions and breaches of the security policy since the last call."""
        return [entry["message"] for entry in self.get_log("browser") if entry["source"] != "network"]
