"""An OSC client that shares no code with liblo, and a padloom for it to talk to."""

import re
import socket
import struct

from devices.studio import PATIENCE_S, wait_until

SECONDS_FROM_1900_TO_1970 = 2208988800


def _text(text):
    data = text.encode()
    return data + bytes(4 - len(data) % 4)


def message(path, *arguments):
    types = ["s" if isinstance(value, str) else "i" if isinstance(value, int) else "f" for value in arguments]
    return _text(path) + _text("," + "".join(types)) + b"".join(
        _text(value) if kind == "s" else struct.pack(">" + kind, value)
        for kind, value in zip(types, arguments))


def bundle(unix_time_s, *elements):
    tag = (round(unix_time_s * 2 ** 32) + (SECONDS_FROM_1900_TO_1970 << 32)) % 2 ** 64
    return b"#bundle\0" + struct.pack(">Q", tag) + b"".join(
        struct.pack(">i", len(element)) + element for element in elements)


def parse(packet):
    def take(kind):
        nonlocal packet
        if kind == "s":
            data = packet[:packet.index(0)]
            packet = packet[len(data) // 4 * 4 + 4:]
            return data.decode()
        (value,), packet = struct.unpack(">" + kind, packet[:4]), packet[4:]
        return value

    return (take("s"), *map(take, take("s")[1:]))


class Client:
    def __init__(self, studio, host, port):
        self.studio, self.port = studio, port
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self.socket = studio.enter_context(socket.socket(family, socket.SOCK_DGRAM))
        self.socket.settimeout(PATIENCE_S)
        self.socket.connect((host, port))

    def send(self, path, *arguments):
        self.socket.send(message(path, *arguments))

    def oscsend(self, *words):
        self.studio.tool("oscsend", "127.0.0.1", self.port, *words)

    def receive(self):
        return parse(self.socket.recv(1 << 16))

    def get(self, path):
        """The next packet must be the answer, so this also shows that nothing before it was refused."""
        self.send(path)
        reply = self.receive()
        assert reply[0] == path, reply
        return reply[1] if len(reply) == 2 else list(reply[1:])

    def refusal(self):
        path, text = self.receive()
        assert path == "/error"
        return text

    def listing(self, path, *arguments):
        self.send(path, *arguments)
        items = []
        while (reply := self.receive())[0] == path + "/item":
            items.append(reply[1:])
        assert reply == (path + "/end", len(items))
        return items

    def wait_for(self, path, value):
        wait_until(lambda: self.get(path) == value, f"{path} to be {value}")


def start(studio, *arguments, host="127.0.0.1"):
    """Plays on a port that the system chooses."""
    player = studio.play("--osc", f"[{host}]:0" if ":" in host else f"{host}:0", "--set",
                         "pad/table_size=16384", *arguments)

    def announcement():
        return re.search(r"OSC is on UDP .*:(\d+)\.\n", player.log_path.read_text())

    wait_until(announcement, "the OSC port")
    return player, Client(studio, host, int(announcement()[1]))
