"""Headless Firefox, driven by its own protocol, Marionette: Debian has no geckodriver."""

import json
import socket
import subprocess

from devices.studio import PATIENCE_S, wait_until
from service.web.page import Page

PREFERENCES = {"marionette.port": 0, "network.manage-offline-status": False, "fission.autostart": False,
               "browser.shell.checkDefaultBrowser": False, "dom.ipc.processPrelaunch.enabled": False}
PASSING_ERRORS = {"no such element", "stale element reference", "element click intercepted"}


class Refused(Exception):
    pass


class Firefox(Page):
    def __init__(self, studio):
        profile = studio.folder / "firefox"
        profile.mkdir()
        (profile / "user.js").write_text("".join(f'user_pref("{name}", {json.dumps(value)});\n'
                                                 for name, value in PREFERENCES.items()))
        studio.spawn("firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", profile,
                     stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        port = profile / "MarionetteActivePort"
        wait_until(lambda: port.exists() and port.read_text(), "Firefox to start")
        address = "127.0.0.1", int(port.read_text())
        link = studio.enter_context(socket.create_connection(address, PATIENCE_S))
        self.stream = studio.enter_context(link.makefile("rwb"))
        self.receive()
        self.command("NewSession")
        self.command("SetWindowRect", width=1280, height=900)

    def receive(self):
        size = b"".join(iter(lambda: self.stream.read(1) or b":", b":"))
        return json.loads(self.stream.read(int(size)))

    def command(self, name, **parameters):
        body = json.dumps([0, 0, f"WebDriver:{name}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(body), body))
        self.stream.flush()
        _, _, error, result = self.receive()
        if error:
            raise Refused(error["error"], error["message"])
        return result.get("value")

    def get(self, url):
        self.command("Navigate", url=url)

    def execute_script(self, script, *arguments):
        return self.command("ExecuteScript", script=script, args=arguments)

    def execute_async_script(self, script):
        return self.command("ExecuteAsyncScript", script=script, args=[])

    def act_on(self, selector, name, **parameters):
        def is_done():
            try:
                (element,) = self.command("FindElement", using="css selector", value=selector).values()
                self.command(name, id=element, **parameters)
                return True
            except Refused as refusal:
                if refusal.args[0] not in PASSING_ERRORS:
                    raise
                return False

        wait_until(is_done, selector)

    def click(self, selector):
        self.act_on(selector, "ElementClick")

    def type_into(self, selector, *keys):
        self.act_on(selector, "ElementSendKeys", text="".join(keys))
