"""Describes the plug-in as rows for the lists in released/, and saves and restores its state."""

from pathlib import Path

from plugin.bundle import BUNDLE, URI, drive, ports, read_turtle

STATE = "plugin-state.txt"  # The release's setup, as its plug-in saved it: the key, and then the text.


def port_rows():
    """Index, symbol, range and default."""
    return [[port.get(key, "-") for key in ("index", "symbol", "minimum", "maximum", "default")]
            for port in ports()]


def uri_rows():
    """Of the plug-in and its presets."""
    return [[uri] for uri in read_turtle(BUNDLE / "manifest.ttl") if uri == URI or ":preset:" in uri]


LISTS = {"plugin-ports.txt": port_rows, "plugin-uris.txt": uri_rows}


def save_state(setup_file, state_file):
    Path("given.txt").write_text(f"urn:padloom:setup\n{Path(setup_file).read_text()}; end\n")
    drive("restore given.txt", f"save {state_file}")


def restore(state_file):
    """Returns a file of the setup that the plug-in then plays."""
    drive(f"restore {state_file}", "save playing.txt")
    playing = Path("playing.ini")
    playing.write_text(Path("playing.txt").read_text().partition("\n")[2])
    return playing
