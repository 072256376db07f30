"""The desktop's memory, and what it costs to leave it open. It reads Linux's /proc."""

import asyncio
import subprocess
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from tests.benchmarks.report import show, verdict
from tests.benchmarks.screen import in_desktop, on_a_screen

_MOST_MEBIBYTES, _MOST_OF_A_CORE, _CALM_SECONDS, _WEEKS = 200, 0.05, 20, 13


def size(folder):
    """Memory after a start and over a simulated quarter, and a calm market's share of a core"""
    for part in ("start", "calm", "quarter"):
        on_a_screen(__name__, part)


def _mebibytes(process="self"):
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) / 1024 for line in lines if line.startswith("VmRSS"))


def _after_starts():
    """The program as a user starts it: for the first time, and then on the same exchange."""
    with tempfile.TemporaryDirectory() as folder:
        for title in ("a first start", "a second start"):
            command = [sys.executable, "-m", "hudex_desktop", "--data-dir", folder]
            with subprocess.Popen(command) as shell:
                time.sleep(6)
                used = _mebibytes(shell.pid)
                shell.terminate()
            aim = verdict(f"{_MOST_MEBIBYTES} MiB", used <= _MOST_MEBIBYTES)
            show(title, f"{used:.0f} MiB{aim}")


async def _calm(shell):
    from hudex_desktop.client import SetMood

    await shell.open_exchange("Benchmark")
    await shell.workspace.desk.operator.send(SetMood(mood="calm"))
    await asyncio.sleep(5)
    before = time.process_time()
    await asyncio.sleep(_CALM_SECONDS)
    share = (time.process_time() - before) / _CALM_SECONDS
    aim = verdict(f"{_MOST_OF_A_CORE:.0%}", share <= _MOST_OF_A_CORE)
    show("a calm market", f"{share:.1%} of a core{aim}")


async def _quarter(shell):
    from hudex_desktop.client import MoveClock

    await shell.open_exchange("Benchmark")
    desk, sizes = shell.workspace.desk, []
    for _ in range(_WEEKS):
        for _ in range(7):
            await desk.operator.send(MoveClock(to=desk.market.clock.now + timedelta(days=1)))
        sizes.append(f"{_mebibytes():.0f}")
    show("MiB after each simulated week", ", ".join(sizes))


if __name__ == "__main__":
    if sys.argv[1] == "start":
        _after_starts()
    else:
        in_desktop({"calm": _calm, "quarter": _quarter}[sys.argv[1]])
