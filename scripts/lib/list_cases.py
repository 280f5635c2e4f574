"""Lists the cases in a Meson testlog.json, one a line: `passed`, `failed` or `skipped`, then the name."""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

TAP_CASE = re.compile(r"^(ok|not ok) \d+(?: -)? *(.*)$", re.MULTILINE)


def list_cases(program: str, result: str, output: str) -> Iterator[tuple[str, str]]:
    verdicts = set()
    for status, name in TAP_CASE.findall(output):
        verdict = "skipped" if "# SKIP" in name else "passed" if status == "ok" else "failed"
        verdicts.add(verdict)
        yield verdict, f"{program}: {name}"

    # The program's own end counts only where it tells something that its cases do not.
    if not verdicts:
        yield ("passed", program) if result == "OK" else ("failed", f"{program}: {result}, with no case run")
    elif result not in ("OK", "SKIP") and "failed" not in verdicts:
        yield "failed", f"{program}: {result}, outside the cases it reported"


def main() -> int:
    log = Path(sys.argv[1])
    if not log.exists():
        return 1
    with log.open(encoding="utf-8") as lines:
        for entry in map(json.loads, lines):
            for verdict, name in list_cases(entry["name"], entry["result"], entry["stdout"] or ""):
                print(verdict, name)
    return 0


if __name__ == "__main__":
    sys.exit(main())
