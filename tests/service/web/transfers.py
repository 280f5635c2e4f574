"""Sending files to a served padloom and fetching them, and making zips to send."""

import http.client
import io
import json
import struct
import urllib.parse
import wave
import zipfile

import numpy as np

from devices.studio import PATIENCE_S


def patch(name, more=""):
    return f"[patch]\nname = {name}\n[pad]\ntable_size = 16384\n{more}"


def _wav(samples):
    out = io.BytesIO()
    with wave.open(out, "wb") as file:
        file.setparams((1, 2, 48000, 0, "NONE", ""))
        file.writeframes((9000 * samples).astype("<i2").tobytes())
    return out.getvalue()


def cycle(samples=64):
    return _wav(np.sin(np.arange(samples) * np.pi / 16))


def sung_note(gain=1):
    """Half a second of A3."""
    return _wav(gain * sum(np.sin(2 * np.pi * 220 * n * np.arange(24000) / 48000) / n for n in range(1, 6)))


def wavetable(frames):
    """In Surge's format. Frame n is harmonic n + 1, in faint noise that makes its text long."""
    turns = np.outer(np.arange(1, frames + 1), np.arange(2048)) / 2048
    samples = np.sin(2 * np.pi * turns) + np.random.default_rng(1).normal(0, 0.03, turns.shape)
    return b"vawt" + struct.pack("<IHH", 2048, frames, 0) + samples.astype("<f4").tobytes()


def zip_of(members, compression=zipfile.ZIP_DEFLATED):
    """Takes a dictionary from names, or ZipInfos, to contents."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", compression) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return packed.getvalue()


def members_of(packed):
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


class Files:
    def __init__(self, served):
        self.served = served
        self.folder = served.studio.folder / "data/padloom"

    def begin(self, method, leaf, body=None, headers=None, **query):
        connection = http.client.HTTPConnection("127.0.0.1", self.served.port, timeout=PATIENCE_S)
        self.served.studio.callback(connection.close)
        query = urllib.parse.urlencode({"token": self.served.token or "", **query})
        connection.request(method, f"/files{leaf and '/'}{leaf}?{query}",
                           body.encode() if isinstance(body, str) else body, headers or {})
        return connection

    def call(self, *arguments, **options):
        response = self.begin(*arguments, **options).getresponse()
        return response.status, response.read()

    def get(self, leaf, **query):
        status, body = self.call("GET", leaf, **query)
        assert status == 200, body
        return body

    def stored(self):
        return json.loads(self.get(""))

    def upload(self, name, body):
        status, answer = self.call("PUT", "upload", body, name=name)
        assert status == 200, answer
        return json.loads(answer)

    def outcomes(self, name, body):
        answer = self.upload(name, body)
        assert answer["faults"] == []
        return {file["name"]: file["outcome"] for file in answer["files"]}

    def tree(self):
        """Everything in the test's folder that an upload could have changed."""
        top = self.served.studio.folder
        return {str(path.relative_to(top)): path.is_file() and path.read_bytes()
                for path in top.rglob("*") if path.name not in ("padloom.log", "order")}

    def refusal(self, status, name, body, **options):
        before = self.tree()
        answer = self.call("PUT", "upload", body, name=name, **options)
        assert answer[0] == status and self.tree() == before, answer
        return answer[1].decode()
