"""Writes the plug-in's Turtle: its manifest, its ports and a preset for each factory patch.

Usage: describe.py SOURCE_FOLDER OUTPUT_FOLDER VERSION with-editor|without-editor PATCH.ini...

It reads the parameter table as text, so that a cross build need run no program of its own.
"""

import re
import sys
from pathlib import Path
from typing import NamedTuple

PREFIXES = """\
@prefix atom: <http://lv2plug.in/ns/ext/atom#> .
@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix log: <http://lv2plug.in/ns/ext/log#> .
@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix midi: <http://lv2plug.in/ns/ext/midi#> .
@prefix pg: <http://lv2plug.in/ns/ext/port-groups#> .
@prefix pprops: <http://lv2plug.in/ns/ext/port-props#> .
@prefix pset: <http://lv2plug.in/ns/ext/presets#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix state: <http://lv2plug.in/ns/ext/state#> .
@prefix time: <http://lv2plug.in/ns/ext/time#> .
@prefix ui: <http://lv2plug.in/ns/extensions/ui#> .
@prefix units: <http://lv2plug.in/ns/extensions/units#> .
@prefix urid: <http://lv2plug.in/ns/ext/urid#> .
"""
MIDNAM = "<http://ardour.org/lv2/midnam#interface>"
UNITS = {"": None, "dB": "units:db", "cents": "units:cent", "octaves": "units:oct"}
OFFSET_ROW = re.compile(r'"offset/(\w+)", REAL\("(\w*)", (\S+), (\S+), (\S+)\), [\w |]+, "(.*)"\)')
CONTROL_ROW = re.compile(r'^(GROUP|CONTROL)\((\w+), "(.*)"\)', re.M)

Names = dict[str, str]


class Preset(NamedTuple):
    uri: str
    label: str
    category: str
    text: str


def quoted(text: str) -> str:
    return '"' + re.sub(r'[\x00-\x1f"\\]', lambda found: f"\\u{ord(found[0]):04X}", text) + '"'


def statement(subject: str, *properties: str) -> str:
    return f"\n{subject}\n    " + " ;\n    ".join(properties) + " .\n"


def port(index: int, kinds: str, symbol: str, name: str, *more: str) -> str:
    rows = [f"a {kinds}", f"lv2:index {index}", f'lv2:symbol "{symbol}"', f'lv2:name "{name}"', *more]
    return "lv2:port [\n        " + " ;\n        ".join(rows) + "\n    ]"


def fixed_ports(output_group: str) -> list[str]:
    sequence, audio = "atom:bufferType atom:Sequence", "lv2:OutputPort, lv2:AudioPort"
    return [
        port(0, "lv2:InputPort, atom:AtomPort", "events", "MIDI In", sequence,
             "atom:supports midi:MidiEvent, time:Position", "lv2:designation lv2:control"),
        port(1, "lv2:OutputPort, atom:AtomPort", "notices", "Notices", sequence,
             "atom:supports atom:Object", "lv2:designation lv2:control"),
        port(2, audio, "left", "Left", f"pg:group {output_group}", "lv2:designation pg:left"),
        port(3, audio, "right", "Right", f"pg:group {output_group}", "lv2:designation pg:right"),
        port(4, "lv2:InputPort, lv2:ControlPort", "freewheel", "Freewheel", "lv2:default 0", "lv2:minimum 0",
             "lv2:maximum 1", "lv2:designation lv2:freeWheeling",
             "lv2:portProperty lv2:toggled, pprops:notOnGUI, pprops:notAutomatic"),
    ]


def priority(place: int) -> list[str]:
    """Ardour reads the first, and Zynthian the second. The highest comes first."""
    return [f"{prefix}:displayPriority {1000 - place}" for prefix in ("pprops", "lv2")]


def describe_plugin(source: Path, names: Names, version: str) -> str:
    offsets = {row[0]: row[1:] for row in OFFSET_ROW.findall((source / "params/offset.def").read_text())}
    output = f"<{names['SYNTH_URI']}#output>"
    ports, groups, group = fixed_ports(output), list[str](), ""
    for kind, symbol, name in CONTROL_ROW.findall((source / "plugin/controls.def").read_text()):
        if kind == "GROUP":
            group = f"<{names['SYNTH_URI']}#{symbol}>"
            groups.append(statement(group, "a pg:InputGroup", f'lv2:symbol "{symbol}"', f'lv2:name "{name}"',
                                    f'rdfs:label "{name}"', f"lv2:index {len(groups)}"))
            continue
        unit, low, high, initial, comment = offsets[symbol]
        ports.append(port(len(ports), "lv2:InputPort, lv2:ControlPort", symbol, name,
                          f"lv2:default {float(initial)}", f"lv2:minimum {float(low)}",
                          f"lv2:maximum {float(high)}", f"rdfs:comment {quoted(comment)}",
                          f"pg:group {group}", *priority(len(ports)),
                          *([f"units:unit {UNITS[unit]}"] if unit else [])))
    major, minor, micro = map(int, version.split("."))
    return "".join([
        PREFIXES,
        statement(MIDNAM, "a lv2:ExtensionData"),
        statement("lv2:displayPriority", "a rdf:Property", 'rdfs:label "display priority"'),
        statement(output, "a pg:StereoGroup, pg:OutputGroup", 'lv2:symbol "output"', 'lv2:name "Output"'),
        *groups,
        statement(f"<{names['SYNTH_URI']}>", "a lv2:Plugin, lv2:InstrumentPlugin, doap:Project",
                  'doap:name "Padloom"', 'rdfs:comment "A polyphonic PADsynth instrument"',
                  "doap:license <https://spdx.org/licenses/GPL-2.0-or-later>",
                  'doap:maintainer [ a foaf:Person ; foaf:name "The Padloom project" ]',
                  # An odd or zero number would mark it as unfinished, and some hosts hide those.
                  f"lv2:minorVersion {2 * (100 * major + minor)}", f"lv2:microVersion {2 * micro}",
                  "lv2:requiredFeature urid:map",
                  "lv2:optionalFeature lv2:hardRTCapable, log:log, state:threadSafeRestore",
                  f"lv2:extensionData state:interface, {MIDNAM}", f"pg:mainOutput {output}", *ports)])


def describe_editor(names: Names) -> str:
    editor = f"<{names['EDITOR_URI']}>"
    return statement(f"<{names['SYNTH_URI']}>", f"ui:ui {editor}") + statement(
        editor, "a ui:X11UI", "lv2:binary <padloom_ui.so>",
        "lv2:requiredFeature ui:idleInterface, <http://lv2plug.in/ns/ext/instance-access>, "
        "<http://lv2plug.in/ns/ext/data-access>", "lv2:optionalFeature ui:parent, ui:resize",
        "lv2:extensionData ui:idleInterface, ui:showInterface")


def read_preset(path: Path, names: Names) -> Preset:
    """A factory patch's comment opens with its category."""
    text = path.read_text(encoding="utf-8")
    label = re.search(r'^name *= *"?(.*?)"?$', text, re.M)
    category = re.search(r'^comment *= *"?(\w+):', text, re.M)
    if not label or not category:
        sys.exit(f"{path}: a factory patch needs a name, and a comment that opens with 'Category:'")
    return Preset(f"<{names['PRESET_PREFIX']}factory:{path.stem.partition('-')[2]}>", label[1], category[1],
                  text + names["INSTANCE_END_MARK"])


def list_presets(presets: list[Preset], names: Names) -> str:
    applies = f"lv2:appliesTo <{names['SYNTH_URI']}>"
    banks = {preset.category: f"<{names['BANK_PREFIX']}factory:{preset.category.lower()}>"
             for preset in presets}
    return "".join([
        *(statement(uri, "a pset:Bank", applies, f"rdfs:label {quoted(label)}")
          for label, uri in banks.items()),
        *(statement(preset.uri, "a pset:Preset", applies, f"rdfs:label {quoted(preset.label)}",
                    f"pset:bank {banks[preset.category]}", "rdfs:seeAlso <presets.ttl>")
          for preset in presets)])


def describe_presets(presets: list[Preset], names: Names) -> str:
    key = f"<{names['PATCH_URI']}>"
    return "".join([
        PREFIXES, statement(key, "a rdf:Property", 'rdfs:label "patch"'),
        *(statement(preset.uri, "a pset:Preset", f"lv2:appliesTo <{names['SYNTH_URI']}>",
                    f"state:state [ {key} {quoted(preset.text)} ]") for preset in presets)])


def main(source_folder: str, output_folder: str, version: str, editor: str, *patches: str) -> None:
    source = Path(source_folder)
    headers = (source / "plugin/lv2/names.h").read_text() + (source / "plugin/instance.h").read_text()
    names = {name: text.replace("\\n", "\n") for name, text in re.findall(r'#define (\w+) "(.*?)"', headers)}
    presets = [read_preset(Path(patch), names) for patch in patches]
    manifest = [PREFIXES,
                statement(f"<{names['SYNTH_URI']}>", "a lv2:Plugin", "lv2:binary <padloom.so>",
                          "rdfs:seeAlso <padloom.ttl>"),
                describe_editor(names) if editor == "with-editor" else "", list_presets(presets, names)]
    for name, text in {"manifest": "".join(manifest), "padloom": describe_plugin(source, names, version),
                       "presets": describe_presets(presets, names)}.items():
        Path(output_folder, f"{name}.ttl").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
