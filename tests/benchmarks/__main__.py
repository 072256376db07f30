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
from tests.benchmarks.opening import opening
from tests.benchmarks.pipeline import checks, journal
from tests.benchmarks.report import NotMeasuredError, measuring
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


ROWS = {each.__name__: each for each in (book, checks, journal, scaling, opening, server, screen)}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(ROWS)}; default all")
    chosen = parser.parse_args().rows or ROWS
    if unknown := [name for name in chosen if name not in ROWS]:
        parser.error(f"there is no row called {unknown[0]}. The rows are {', '.join(ROWS)}")
    print(f"Python {platform.python_version()} on {platform.system()}, {os.cpu_count()} cores")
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
