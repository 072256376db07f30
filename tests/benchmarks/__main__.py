"""Runs the benchmarks and prints each figure beside its target. docs/speed.md has the method."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from tests.benchmarks.fix import fix
from tests.benchmarks.opening import opening
from tests.benchmarks.pipeline import gateway, journal
from tests.benchmarks.prices import prices
from tests.benchmarks.released import script, skipping
from tests.benchmarks.report import CPU_TIME
from tests.benchmarks.robots import robots
from tests.benchmarks.scaling import scaling
from tests.benchmarks.selection import selection
from tests.benchmarks.server import server
from tests.benchmarks.sheet import sheet
from tests.benchmarks.size import size
from tests.benchmarks.start import start
from tests.support import CHECKOUT

ROWS = {
    each.__name__: each
    for each in (
        *(gateway, skipping, script, start, server, sheet, selection),
        *(journal, scaling, opening, fix, size, prices, robots),
    )
}
_COMPUTING = ("gateway", "skipping", "script", "selection", "scaling", "opening")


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
