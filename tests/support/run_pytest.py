"""Runs pytest for Meson: a TAP line for each case on standard output, pytest's report on standard error."""

import ctypes
import os
import sys
import tempfile

import pytest

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_PERTURB = -1, -3, -6


class TapReporter:
    def __init__(self, stream):
        self.stream = stream
        self.count = 0
        self.phases = []

    def pytest_runtest_logreport(self, report):
        self.phases.append(report)

    def pytest_runtest_logfinish(self, nodeid):
        self.count += 1
        verdict = "not ok" if any(phase.failed for phase in self.phases) else "ok"
        skip = " # SKIP" if any(phase.skipped for phase in self.phases) else ""
        name = nodeid.partition("::")[2].replace("#", "_")
        print(f"{verdict} {self.count} - {name}{skip}", file=self.stream, flush=True)
        self.phases.clear()

    def pytest_sessionfinish(self):
        print(f"1..{self.count}", file=self.stream, flush=True)


def reuse_memory():
    """Else numpy spends most of its time on fresh pages. The programs under test are not affected."""
    for option, value in (M_TRIM_THRESHOLD, 512 << 20), (M_MMAP_THRESHOLD, 32 << 20), (M_PERTURB, 0):
        ctypes.CDLL(None).mallopt(option, value)


def main():
    reuse_memory()
    os.environ["XDG_DATA_DIRS"] = "/nonexistent"  # Installed banks must make no difference.
    with os.fdopen(os.dup(1), "w") as tap, tempfile.TemporaryDirectory() as data_home:
        os.environ["XDG_DATA_HOME"] = data_home  # The user's own sounds must be neither read nor written.
        os.dup2(2, 1)
        return pytest.main(["-q", *sys.argv[1:]], plugins=[TapReporter(tap)])


if __name__ == "__main__":
    sys.exit(main())
