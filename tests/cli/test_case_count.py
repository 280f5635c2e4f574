"""The count behind scripts/test's last line lets no crash, time-out or empty run pass."""

import json
import sys
from pathlib import Path

import pytest

from support.program import SOURCE_ROOT, run


@pytest.mark.parametrize("result, output, verdicts", [
    pytest.param("OK", "1..2\nok 1 - a\nok 2 - b\n# ok - group\n", "passed passed", id="passing"),
    pytest.param("FAIL", "1..2\nnot ok 1 - a\nok 2 - b\n", "failed passed", id="failing"),
    pytest.param("OK", "ok 1 - a\nnot ok 2 # SKIP b\n", "passed skipped", id="skipping"),
    pytest.param("ERROR", "1..2\nok 1 - a\n", "passed failed", id="crash"),
    pytest.param("TIMEOUT", "", "failed", id="time-out"),
    pytest.param("SKIP", "1..0\n", "failed", id="no case"),
    pytest.param("OK", "", "passed", id="exit status only"),
])
def test_a_programs_cases_are_counted(result, output, verdicts):
    Path("log.json").write_text(json.dumps({"name": "program", "result": result, "stdout": output}) + "\n")
    cases = run(SOURCE_ROOT / "scripts/lib/list_cases.py", "log.json", program=sys.executable).stdout
    assert [case.split()[0] for case in cases.splitlines()] == verdicts.split()
