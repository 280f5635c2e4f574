"""Finds what a controller's position selects, by moving it and reading the parameter back.

A probe is (path, NRPN number, way, position). The ways, and what their positions are:
  nrpn   CC 6 and CC 38 together, 0 to 16383
  data   CC 6 alone, 0 to 127
  cc     a controller bound to the whole range, 0 to 127
  norm   /norm/PATH, in thousandths
  index  a choice's number over OSC; the result is what /norm/PATH then reports, and the choice
"""

import itertools
import re

from compatibility.programs import call

TOPS = {"nrpn": 16383, "data": 127, "cc": 127, "norm": 1000}
OSC_WAYS = ["norm", "index"]
BOUND_CC = 20

# The last of each kind that the first release has, and how far its NRPN numbers are from the first's.
LAST_INSTANCES = {"route": (16, 15 * 8), "fx": (3, 2 * 256), "insert": (8, 7 * 256), "send": (4, 3 * 256),
                  "layer": (48, 0), "add": (8, 0)}


def _nrpn(number, coarse, fine=None):
    changes = [(99, number >> 7), (98, number & 127), (6, coarse), (38, fine)]
    return " ".join(f"B0{controller:02X}{value:02X}" for controller, value in changes if value is not None)


def _midi_commands(path, number, way, position):
    if way == "cc":
        return [("set", "bind/1/target", path), ("midi", f"B0{BOUND_CC:02X}{position:02X}")]
    layer, oscillator = (int((re.findall(rf"/{kind}/(\d+)/", path) or [1])[0]) for kind in ("layer", "add"))
    data = divmod(position, 128) if way == "nrpn" else [position]
    return [("midi", " ".join([_nrpn(0, layer - 1), _nrpn(127, oscillator - 1), _nrpn(number, *data)]))]


def _by_midi(probes):
    """Each parameter is put back at once, as some of them would stop the next message."""
    paths = list({probe[0] for probe in probes})
    before = dict(zip(paths, call(*(("get", path) for path in paths))))
    commands, places = [("set", "bind/1/number", BOUND_CC)], []
    for probe in probes:
        path = probe[0]
        if "/layer/" in path:  # An NRPN brings no layer into being.
            commands.append(("set", path, before[path]))
        commands += _midi_commands(*probe)
        places.append(len(commands))
        commands += [("get", path), ("set", path, before[path])]
    answers = call(*commands)
    return {probe: answers[place] for probe, place in zip(probes, places)}


def _by_osc(client, probes):
    def answer():
        while (reply := client.receive())[0] == "/error":
            pass
        return reply[1] if isinstance(reply[1], str) else f"{reply[1]:.6g}"

    results = {}
    for (path, way), group in itertools.groupby(probes, lambda probe: (probe[0], probe[2])):
        group, before = list(group), client.get(f"/{path}")
        for *_, position in group:
            if way == "norm":
                client.send(f"/norm/{path}", position / TOPS[way])
            else:
                client.send(f"/{path}", position)
                client.send(f"/norm/{path}")
            client.send(f"/{path}")
        results |= {probe: f"{answer()}:{answer()}" if way == "index" else answer() for probe in group}
        client.send(f"/{path}", before)
    return results


def results_of(client, probes):
    return (_by_midi([probe for probe in probes if probe[2] not in OSC_WAYS])
            | _by_osc(client, [probe for probe in probes if probe[2] in OSC_WAYS]))


def _edges(client, controls):
    """The first and last position of every choice, by bisection."""
    spans = [(control, 0, TOPS[control[2]]) for control in controls]
    results, edges = {}, [(*control, end) for control, *ends in spans for end in ends]
    while spans:
        ends = {(*control, end) for control, *ends in spans for end in ends}
        results |= results_of(client, sorted(ends - results.keys()))
        spans = [(control, low, high) for control, low, high in spans
                 if results[(*control, low)] != results[(*control, high)]]
        edges += [(*control, end) for control, low, high in spans if high == low + 1 for end in (low, high)]
        spans = [half for control, low, high in spans if high > low + 1
                 for half in [(control, low, (low + high) // 2), (control, (low + high) // 2, high)]]
    return {edge: results[edge] for edge in edges}


def position_rows(client, parameters):
    """A row is a path, its number, a way, and `position=result` for each probe."""
    controls, probes, kinds_seen = [], [], set()
    for path, properties in parameters.items():
        number = int(properties["number"])
        if properties["writable"] == "0" or path.startswith("bind/"):
            continue
        if properties["type"] == "choice":
            controls += [(path, number, way) for way in TOPS]
            probes += [(path, number, "index", n) for n in range(properties["choices"].count(",") + 1)]
        elif properties["type"] in ("real", "integer"):
            probes += [(path, number, way, TOPS[way] * 3 // 7) for way in ("nrpn", "norm")]
            for kind in LAST_INSTANCES.keys() - kinds_seen:
                if f"{kind}/1/" in path:
                    kinds_seen.add(kind)
                    last, offset = LAST_INSTANCES[kind]
                    last_path = path.replace(f"{kind}/1/", f"{kind}/{last}/")
                    probes.append((last_path, number + offset, "nrpn", 5000))
    results = sorted((_edges(client, controls) | results_of(client, probes)).items())
    return [[*map(str, control), " ".join(f"{probe[3]}={result}" for probe, result in group)]
            for control, group in itertools.groupby(results, lambda item: item[0][:3])]


def probes_in(rows):
    """The result that the rows give for each probe."""
    return {(path, int(number), way, int(position)): result for path, number, way, pairs in rows
            for position, result in (pair.split("=") for pair in pairs.split())}
