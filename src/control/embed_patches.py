"""Writes the C source that holds the factory patches. Usage: embed_patches.py OUT.c PATCH.ini..."""
import sys
from pathlib import Path


def c_string(data: bytes) -> str:
    plain = {byte: chr(byte) for byte in range(32, 127) if chr(byte) not in '"\\?'}
    return '"' + "".join(plain.get(byte, f"\\{byte:03o}") for byte in data) + '"'


def main(output: str, *patches: str) -> None:
    paths = sorted(map(Path, patches), key=lambda path: path.name)
    rows = "".join(f"    {{{c_string(path.name.encode())}, {c_string(path.read_bytes())}}},\n"
                   for path in paths)
    Path(output).write_text('#include "control/factory.h"\n\n'
                            f"const FactoryPatch factory_patches[] = {{\n{rows}}};\n"
                            f"const int factory_patch_count = {len(paths)};\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
