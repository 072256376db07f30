"""Opening an exchange that simulated members have traded on for a year, and for a day."""

import asyncio
import gc
import subprocess
import sys
from datetime import date, timedelta
from functools import partial

from hudex_desktop.client import LocalExchange, MoveClock
from tests.benchmarks.report import clock, in_turns, show
from tests.support import CHECKOUT


async def _live(path, days):
    async with await LocalExchange.create(path, at=date(2021, 7, 19), seed=1) as exchange:
        operator = await exchange.connect("operator")
        reply = await operator.send(MoveClock(to=operator.market.clock.now + timedelta(days=days)))
        assert reply.ok, reply.message


async def _open(path):
    gc.collect()
    began = clock()
    async with await LocalExchange.open(path) as exchange:
        await exchange.connect("alfa1")
        print(clock() - began)


def _seconds_to_open(path):
    """In a new process, as a user does, but without the time that Python takes to start."""
    command = [sys.executable, "-m", __name__, str(path)]
    return float(subprocess.check_output(command, cwd=CHECKOUT))


def opening(folder):
    """Opening an exchange, until a trader has the whole picture"""
    paths = {days: folder / f"{days}.hudex" for days in (365, 1)}
    for days, path in paths.items():
        asyncio.run(_live(path, days))
    year, day = in_turns(*(partial(_seconds_to_open, each) for each in paths.values()), rounds=5)
    sizes = [f"{each.stat().st_size / 1e6:.1f} MB" for each in paths.values()]
    title = "a year's history ({}) beside a day's ({})".format(*sizes)
    show(title, f"{year * 1000:.0f} against {day * 1000:.0f} ms", year / day, at_most=2)


if __name__ == "__main__":
    asyncio.run(_open(sys.argv[1]))
