"""A padloom that serves its panel, and a WebSocket client that shares no code with it."""

import re
import socket
import struct
import time

from devices.studio import PATIENCE_S
from service.osc.client import message, parse, start
from support.program import run

TEXT, BINARY, PING, PONG, FINAL = 1, 2, 9, 10, 0x80
UPGRADE = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec_WebSocket_Version": 13,
           "Sec_WebSocket_Key": "cGFkbG9vbSdzIHRlc3RzIQ=="}


class Served:
    """Whatever it listens on, it is reached through `host`."""

    host = "127.0.0.1"

    def __init__(self, studio, *arguments, web="0"):
        self.studio = studio
        self.player, self.osc = start(studio, "--audio", "null", "--midi", "none", "--web", web, *arguments)
        self.player.wait_for("The panel is at")
        log = self.player.log_path.read_text()
        found = re.search(r"The panel is at http://.*:(\d+)/(?:#token=(\w+))?", log)
        self.port, self.token = int(found[1]), found[2]
        self.url = f"http://127.0.0.1:{self.port}/"

    def request(self, path, method="GET", **headers):
        return Connection(self, path, method, headers)

    def connect(self, query="", **headers):
        return self.request("/osc" + query, **UPGRADE, **headers)


def scan(picture):
    """What the QR code in a picture says."""
    return run("--quiet", "--raw", "--nodbus", picture, program="zbarimg").stdout.strip()


def unbundle(packet):
    if not packet.startswith(b"#bundle"):
        return [parse(packet)]
    messages, packet = [], packet[16:]
    while packet:
        end = 4 + int.from_bytes(packet[:4], "big")
        messages, packet = messages + [parse(packet[4:end])], packet[end:]
    return messages


class Connection:
    def __init__(self, served, path, method, headers):
        host = f"[{served.host}]" if ":" in served.host else served.host
        self.socket = socket.create_connection((served.host, served.port), PATIENCE_S)
        self.stream = self.socket.makefile("rb")
        served.studio.callback(self.close)
        lines = [f"{name.replace('_', '-')}: {value}\r\n"
                 for name, value in {"Host": f"{host}:{served.port}", **headers}.items()]
        self.socket.sendall(f"{method} {path} HTTP/1.1\r\n{''.join(lines)}\r\n".encode())
        self.status = int(self.stream.readline().split()[1])
        self.headers = dict(line.decode().strip().split(": ", 1)
                            for line in iter(self.stream.readline, b"\r\n"))

    def body(self):
        return self.stream.read(int(self.headers["Content-Length"]))

    def close(self):
        self.stream.close()
        self.socket.close()

    def send_frame(self, payload, bits=FINAL | BINARY):
        """A mask of zeros leaves the payload as it is."""
        size = len(payload)
        length = bytes([0x80 | size]) if size < 126 else struct.pack(">BH", 0x80 | 126, size)
        self.socket.sendall(bytes([bits]) + length + bytes(4) + payload)

    def send(self, path, *arguments):
        self.send_frame(message(path, *arguments))

    def receive(self):
        """The messages of the next packet, or a text message, or None once the server has hung up."""
        deadline = time.monotonic() + PATIENCE_S
        while head := self.stream.read(2):
            assert time.monotonic() < deadline, "nothing but pings came"
            size = head[1] if head[1] < 126 else int.from_bytes(self.stream.read(2), "big")
            payload = self.stream.read(size)
            if head[0] == FINAL | BINARY:
                return unbundle(payload)
            if head[0] == FINAL | TEXT:
                return payload.decode()
            if head[0] == FINAL | PING:
                self.send_frame(payload, FINAL | PONG)
        return None

    def ask(self, path, *arguments):
        self.send(path, *arguments)
        (reply,) = self.receive()
        assert reply[0] == path, reply
        return reply[1:]
