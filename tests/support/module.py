"""A padloom with no devices, a state file and an OSC client, to be stopped and started again."""

import re

from devices.studio import PATIENCE_S, wait_until
from service.osc.client import Client
from support.program import PADLOOM

NO_DEVICES = ("--audio", "null", "--midi", "none")
SMALL_TABLES = ("--set", "pad/table_size=16384")


class Module:
    def __init__(self, studio):
        self.studio = studio
        self.state = studio.folder / "kept" / "state.ini"
        self.backup = self.state.with_name("state.ini.bak")
        self.log_path = studio.folder / "module.log"
        self.program, self.process = PADLOOM, None

    def spawn(self, *arguments, env=None):
        with self.log_path.open("w") as log:
            self.process = self.studio.spawn(self.program, "--osc", "127.0.0.1:0", *arguments, env=env,
                                             stderr=log)
        return self.process

    def connect(self):
        def announcement():
            assert self.process.poll() is None, self.log()
            return re.search(r"OSC is on UDP .*:(\d+)\.\n", self.log())

        wait_until(announcement, "the OSC port")
        return Client(self.studio, "127.0.0.1", int(announcement()[1]))

    def start(self, *arguments, env=None):
        self.spawn(*NO_DEVICES, "--state", self.state, *SMALL_TABLES, *arguments, env=env)
        return self.connect()

    def stop(self):
        self.process.terminate()
        assert self.process.wait(PATIENCE_S) == 0, self.log()

    def leave_at(self, cutoff_hz):
        """One whole run, which sets the cutoff."""
        client = self.start()
        client.send("/filter/cutoff", cutoff_hz)
        assert client.get("/filter/cutoff") == cutoff_hz
        self.stop()

    def log(self):
        return self.log_path.read_text()

    def files(self):
        return {path.name for path in self.state.parent.iterdir()} - {"state.ini.lock"}
