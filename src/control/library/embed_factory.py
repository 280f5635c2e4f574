"""Writes the C source that holds factory files. Usage: embed_factory.py ARRAY_NAME.c FILE.ini..."""
import sys
from pathlib import Path


def c_string(data: bytes) -> str:
    plain = {byte: chr(byte) for byte in range(32, 127) if chr(byte) not in '"\\?'}
    return '"' + "".join(plain.get(byte, f"\\{byte:03o}") for byte in data) + '"'


def main(output: str, *files: str) -> None:
    paths = sorted(map(Path, files), key=lambda path: path.name)
    rows = "".join(f"    {{{c_string(path.name.encode())}, {c_string(path.read_bytes())}}},\n"
                   for path in paths)
    Path(output).write_text('#include "control/library/factory.h"\n\n'
                            f"const FactoryFile {Path(output).stem}[] = {{\n{rows}    {{0}}}};\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
