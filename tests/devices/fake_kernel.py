"""Gives a studio an ALSA sequencer and a card, through fake_kernel.c."""

import os
import struct

from devices.studio import TOOLS_BUILD

SOURCE = 0x21  # READ and SUBS_READ
ENDPOINT = SOURCE | 1 << 9
NOTE_ON, CONTROLLER, CLOCK, PORT_EXIT = 6, 10, 36, 64


class FakeKernel:
    def __init__(self, studio):
        self.folder = studio.folder / "kernel"
        self.folder.mkdir()
        os.mkfifo(self.folder / "events")
        self.events = studio.enter_context(open(self.folder / "events", "r+b", buffering=0))
        studio.env["FAKE_KERNEL"] = str(self.folder)
        studio.env["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        studio.preloads.append(TOOLS_BUILD / "libfake_kernel.so")
        with studio.alsa_config.open("a") as config:
            config.write("seq.default { type hw }\n"
                         "ctl.hw { @args [ CARD ] @args.CARD.type string type hw card $CARD }\n")

    def set_card(self, card_id, device):
        (self.folder / "card").write_text(f"{card_id} {device}")

    def set_ports(self, *ports):
        """Each is (client, port, capabilities, "client name/port name")."""
        (self.folder / "new").write_text("".join("{} {} {} {}\n".format(*port) for port in ports))
        (self.folder / "new").rename(self.folder / "ports")

    def subscribed(self):
        return sorted(path.name for path in self.folder.glob("[1-9]*:*"))

    def _deliver(self, client, port, kind, data):
        self.events.write(struct.pack("=B11x4B12s", kind, client, port, 128, 0, data))

    def send(self, client, port, kind, data=b""):
        if f"{client}:{port}" in self.subscribed():
            self._deliver(client, port, kind, data)

    def press(self, client, port, key, velocity=127):
        self.send(client, port, NOTE_ON, bytes([0, key, velocity]))

    def control(self, client, port, number, value):
        self.send(client, port, CONTROLLER, struct.pack("=4xIi", number, value))

    def announce_exit(self, client, port):
        self._deliver(0, 1, PORT_EXIT, bytes([client, port]))
