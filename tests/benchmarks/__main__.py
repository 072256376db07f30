"""Runs the benchmarks and prints each figure beside its target. docs/speed.md has the method."""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.books import book
from tests.benchmarks.fix import fix
from tests.benchmarks.opening import opening
from tests.benchmarks.pipeline import checks, journal
from tests.benchmarks.prices import prices, skipping
from tests.benchmarks.report import CPU_TIME, NotMeasuredError, measuring
from tests.benchmarks.robots import robots
from tests.benchmarks.scaling import scaling
from tests.benchmarks.server import server
from tests.support import CHECKOUT


def screen(folder):
    """The screen"""
    with measuring("the screen"):
        if not shutil.which("xvfb-run"):
            raise NotMeasuredError("it needs Linux with xvfb-run")
        script = Path(__file__).with_name("screen.py")
        command = ["xvfb-run", "-a", "-s", "-screen 0 1920x1440x24", sys.executable, script]
        environment = {**os.environ, "PYTHONPATH": str(CHECKOUT)}
        if status := subprocess.run(command, cwd=CHECKOUT, env=environment).returncode:
            raise NotMeasuredError(f"{script.name} ended with status {status}")


ROWS = {
    each.__name__: each
    for each in (
        book,
        checks,
        journal,
        scaling,
        opening,
        server,
        fix,
        screen,
        skipping,
        prices,
        robots,
    )
}
_COMPUTING = ("book", "checks", "scaling", "opening", "skipping")


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(ROWS)}; default all")
    parser.add_argument(
        "--cpu-time",
        action="store_true",
        help=f"for a busy machine; only the rows that do not wait: {', '.join(_COMPUTING)}",
    )
    options = parser.parse_args()
    known = _COMPUTING if options.cpu_time else ROWS
    chosen = options.rows or known
    if options.cpu_time:
        os.environ[CPU_TIME] = "1"
    if unknown := [name for name in chosen if name not in known]:
        parser.error(f"{unknown[0]} is not one of {', '.join(known)}")
    timing = "CPU time" if options.cpu_time else "the wall clock"
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, by {timing}")
    # An installed copy has its bytecode, so the processes that are started must have it too.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # Not in the system's temporary folder, which may be in memory, where a commit costs nothing.
    scratch = CHECKOUT / "build"
    scratch.mkdir(exist_ok=True)
    for name in chosen:
        print(f"\n{name}: {ROWS[name].__doc__}", flush=True)
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            ROWS[name](Path(folder))


if __name__ == "__main__":
    main()
