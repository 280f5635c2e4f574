"""Stands in for a phone in the emulated PC: it uses only what the panel's page uses.

Usage: phone.py play|restore PORT TOKEN
"""

import array
import io
import json
import socket
import struct
import sys
import time
import urllib.parse
import urllib.request
import zipfile
from pathlib import Path

HOST = "10.9.0.1"


def padded(text):
    return text.encode() + bytes(4 - len(text.encode()) % 4)


class Phone:
    def __init__(self, port, token):
        self.port, self.token = int(port), token
        self.socket = socket.create_connection((HOST, self.port))
        self.stream = self.socket.makefile("rb")
        self.socket.sendall(f"GET /osc?token={token} HTTP/1.1\r\nHost: {HOST}:{port}\r\n"
                            "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                            "Sec-WebSocket-Key: cGFkbG9vbSdzIHRlc3RzIQ==\r\n\r\n".encode())
        while self.stream.readline().strip():
            pass

    def send(self, path, *values):
        types = "".join("s" if isinstance(each, str) else "i" for each in values)
        packet = padded(path) + padded("," + types) + b"".join(
            padded(each) if isinstance(each, str) else struct.pack(">i", each) for each in values)
        self.socket.sendall(bytes([0x82, 0x80 | len(packet), 0, 0, 0, 0]) + packet)

    def ask(self, path):
        """The printable words of the answer."""
        self.send(path)
        while True:
            kind, size = self.stream.read(2)
            packet = self.stream.read(size if size < 126 else int.from_bytes(self.stream.read(2), "big"))
            if kind == 0x82:
                words = (word.decode("latin-1") for word in packet.split(b"\0"))
                return [word for word in words if word and word.isprintable()]

    def wait(self, seconds):
        for _ in range(2 * seconds):
            time.sleep(0.5)
            self.ask("/status/voices")

    def fetch(self, leaf, name=None, body=None):
        query = urllib.parse.urlencode({"token": self.token, **({"name": name} if name else {})})
        request = urllib.request.Request(f"http://{HOST}:{self.port}/files{leaf}?{query}", body,
                                         method="PUT" if body else "GET")
        with urllib.request.urlopen(request) as answer:
            return answer.read()

    def hold_a4(self):
        self.wait(2)
        self.send("/note_on", 1, 69, 100)
        self.wait(2)
        self.send("/note_off", 1, 69)
        self.wait(1)


def pitch_hz(wav):
    samples = array.array("f", wav[wav.index(b"data") + 8:])[::2]
    rises = [i for i in range(1, len(samples)) if samples[i - 1] < 0.01 <= samples[i]]
    return 48000 * (len(rises) - 1) / (rises[-1] - rises[0])


def play(phone):
    other = next(word for word in phone.ask("/devices") if word.startswith("alsa:hw:CARD=Audio_1"))
    phone.send("/devices/output", other)
    phone.wait(3)
    words = phone.ask("/devices")
    print("output:", *words[words.index("status") + 1:][:2])

    bank = io.BytesIO()
    with zipfile.ZipFile(bank, "w") as archive:
        archive.write("sine.ini", "001-sine.ini")
    print("upload:", phone.fetch("/upload", "Gift.zip", bank.getvalue()).decode())
    phone.send("/load", "Gift/sine")
    phone.send("/record/start", "take")
    phone.hold_a4()
    phone.send("/record/stop")
    phone.wait(2)
    print("stored:", phone.fetch("").decode())
    print(f"recorded: {pitch_hz(phone.fetch('/recording', 'take.wav')):.0f} Hz")

    phone.send("/part/1/transpose", 7)
    phone.wait(1)
    Path("backup.zip").write_bytes(phone.fetch("/backup"))


def restore(phone):
    print("before:", *phone.ask("/patch/name"))
    answer = json.loads(phone.fetch("/upload", "backup.zip", Path("backup.zip").read_bytes()))
    print("restored:", answer)
    phone.send("/setup/load", answer["playing"])
    phone.hold_a4()
    phone.send("/load", "default")
    phone.send("/load", "Gift/sine")
    print("after:", *phone.ask("/patch/name"))


if __name__ == "__main__":
    {"play": play, "restore": restore}[sys.argv[1]](Phone(*sys.argv[2:]))
