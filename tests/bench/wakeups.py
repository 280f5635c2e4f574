"""Counts how often a silent Padloom's threads wake, beside the audio thread, and prints a line of JSON.

compare_peers.py runs it in a network namespace of its own, with the plug-in's host as the argument.
"""

import contextlib
import json
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from pathlib import Path

from devices.studio import Studio
from service.osc.client import start
from service.web.served import Served
from support.network import raise_loopback

SETTLING_S, COUNTING_S, COUNTS = 3, 2, 3
RENEWAL_S = 1  # As in the page.
RENEWED = ["/part/1/monitor/routes", "/monitor/spectrum", "/monitor/midi", "/status/voices"]


def sleeps_of(process):
    """By thread. A thread that has gone to sleep of its own accord has also been woken."""
    sleeps = Counter()
    for task in Path(f"/proc/{process.pid}/task").iterdir():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):  # It has just ended.
            status = dict(line.split(":", 1) for line in (task / "status").read_text().splitlines())
            sleeps[task.name, status["Name"].strip()] = int(status["voluntary_ctxt_switches"])
    return sleeps


def count_once(process, audio_thread):
    """The threads of JACK and of a host are not named, so the busiest with that name is left out."""
    before, start_s = sleeps_of(process), time.monotonic()
    time.sleep(COUNTING_S)
    sleeps, seconds = sleeps_of(process) - before, time.monotonic() - start_s
    audio = max(times for (_, name), times in sleeps.items() if name == audio_thread)
    return (sum(sleeps.values()) - audio) / seconds


def count(process, audio_thread="padloom-audio"):
    time.sleep(SETTLING_S)
    return statistics.median(count_once(process, audio_thread) for _ in range(COUNTS))


def on_null(studio, *arguments):
    return count(start(studio, "--audio", "null", *arguments)[0].process)


def on_alsa(studio):
    studio.add_card()
    return count(start(studio, "--audio", "alsa:card")[0].process)


def on_jack(studio):
    studio.start_server()
    process = start(studio, "--audio", "jack")[0].process
    return count(process, Path(f"/proc/{process.pid}/comm").read_text().strip())


def keep_page_open(connection, has_ended):
    def read():
        while connection.receive() is not None and not has_ended.is_set():
            pass

    reader = threading.Thread(target=read)
    reader.start()
    connection.send("/subscribe/brief")
    while not has_ended.wait(RENEWAL_S):
        for path in RENEWED:
            connection.send(path)
    connection.send("/status/voices")
    reader.join()


def with_page(studio):
    served, has_ended = Served(studio), threading.Event()
    page = threading.Thread(target=keep_page_open, args=(served.connect(), has_ended))
    page.start()
    studio.callback(page.join)
    studio.callback(has_ended.set)
    return count(served.player.process)


def as_plugin(studio):
    return count(studio.spawn(sys.argv[1], "urn:padloom:synth", stdin=subprocess.PIPE), "idle_host")


CASES = {
    "null": on_null,
    "ALSA": on_alsa,
    "JACK": on_jack,
    "null, with a state file": lambda studio: on_null(studio, "--state", studio.folder / "state.ini"),
    "null, serving the panel and OSCQuery to a network":
        lambda studio: on_null(studio, "--web", "[::]:0", "--oscquery", "[::]:0"),
    "null, with the panel open": with_page,
    "the plug-in": as_plugin,
}


def main():
    raise_loopback()
    counts = {}
    for name, case in CASES.items():
        with tempfile.TemporaryDirectory() as folder, Studio(Path(folder)) as studio:
            studio.preloads = []
            counts[name] = case(studio)
    print(json.dumps(counts))


if __name__ == "__main__":
    main()
