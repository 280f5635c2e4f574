"""Writes the C source that holds the panel's files. Usage: embed_files.py OUT.c FILE..."""
import sys
from pathlib import Path

TYPES = {".css": "text/css", ".html": "text/html", ".js": "text/javascript", ".png": "image/png",
         ".svg": "image/svg+xml"}


def row(path: Path) -> str:
    data = path.read_bytes()
    escaped = "".join(f"\\{byte:03o}" for byte in data)
    return f'    {{"/{path.name}", "{TYPES[path.suffix]}", "{escaped}", {len(data)}}},\n'


def main(output: str, *files: str) -> None:
    rows = "".join(row(Path(file)) for file in files)
    Path(output).write_text('#include "service/web/files.h"\n\n'
                            f"const WebFile web_files[] = {{\n{rows}}};\n"
                            f"const int web_file_count = {len(files)};\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
