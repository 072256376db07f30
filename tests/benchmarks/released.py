"""Work that today's code and the released commit each do in a process of their own."""

import json
import resource
import subprocess
import sys
from datetime import timedelta
from functools import partial
from itertools import count

from hudex_engine.model.prices import euros
from tests.benchmarks.flow import Flow
from tests.benchmarks.report import in_turns, rates, show
from tests.compatibility.conftest import install_released
from tests.support import AUG, CHECKOUT, MONDAY, at

_REQUESTS = 200_000
# Of four members, so that the flow finds someone to trade with.
_TRADERS = ("alfa1", "beta1", "gamma1", "maker1")
# Between two moves of the clock, so that the throttle refuses none.
_A_SECOND = 100
_SKIP = """
import asyncio, sys, time
from datetime import datetime
from hudex_desktop import client as hudex

async def main():
    start = datetime(2021, 7, 19, 10, 30)
    async with await hudex.LocalExchange.create(sys.argv[1], at=start, seed=1) as made:
        operator, began = await made.connect("operator"), time.process_time()
        for day in (20, 21, 22, 23):
            assert (await operator.send(hudex.MoveClock(to=datetime(2021, 7, day, 10, 30)))).ok
        print((time.process_time() - began) / 4)

asyncio.run(main())
"""


def _each_in_turn(folder, measure, **rounds):
    places = {"cwd": CHECKOUT}, install_released(folder).options
    return in_turns(*(partial(measure, each) for each in places), **rounds)


def skipping(folder):
    """Moving the clock on by one trading day, beside the released commit"""
    files = (folder / f"{number}.hudex" for number in count())

    def seconds(options):
        command = [sys.executable, "-c", _SKIP, next(files)]
        return float(subprocess.run(command, capture_output=True, check=True, **options).stdout)

    ours, theirs = _each_in_turn(folder, seconds, rounds=5)
    show("CPU seconds", f"{ours:.2f} against {theirs:.2f}", ours / theirs, at_most=0.33)


def script_lines(requests):
    now = at(MONDAY)
    yield {"op": "start", "at": now.isoformat()}
    yield {"op": "set_prices", "prices": {AUG: "75.00"}}
    for place, each in enumerate(Flow(len(_TRADERS)).mixed(requests), 1):
        line = {"op": "cancel", "user": _TRADERS[each.user], "ref": str(each.id)}
        if each.quantity:
            terms = {"side": each.side, "price": str(euros(each.price)), "quantity": each.quantity}
            line.update(op="submit", contract=AUG, **terms)
        yield {**line, "expect": {"status": "ok"}}
        if not place % _A_SECOND:
            yield {"op": "clock", "at": (now := now + timedelta(seconds=1)).isoformat()}


def _cpu_of_children():
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def script(folder):
    """`hudex run` on 200,000 requests, beside the released commit"""
    path, printed = folder / "flow.jsonl", set()
    path.write_text("\n".join(map(json.dumps, script_lines(_REQUESTS))))

    def rate(options):
        command, began = [sys.executable, "-m", "hudex_desktop", "run", path], _cpu_of_children()
        printed.add(subprocess.run(command, capture_output=True, check=True, **options).stdout)
        return _REQUESTS / (_cpu_of_children() - began)

    ours, theirs = _each_in_turn(folder, rate, rounds=1)
    if len(printed) > 1:
        raise SystemExit("The replies differ from the released commit's.")
    show("by CPU time, with the same replies", rates(ours, theirs), ours / theirs, at_least=4)
