"""What an order costs, journal and updates included, when something is ten times as large."""

import asyncio
from contextlib import AsyncExitStack

from tests.benchmarks.flow import USERS, Flow
from tests.benchmarks.market import Durable
from tests.benchmarks.report import show

# "The same", on a machine whose timings vary.
_SAME = 1.2
_TURNS, _OPERATIONS_A_TURN = 12, 4_000
_RESTING, _HISTORY = 5_000, 20_000


async def _costs(folder, *sizes):
    """Microseconds an operation on each exchange. They take short turns, and all turns count."""
    async with AsyncExitStack() as stack:
        markets = []
        for place, (users, resting, history) in enumerate(sizes):
            flow = Flow(users)
            market = await stack.enter_async_context(Durable(folder / f"{place}.hudex", users))
            await market.run([*flow.mixed(history), *flow.emptying(), *flow.passive(resting)])
            markets.append((market, flow))
        turns = [
            [await market.run(flow.mixed(_OPERATIONS_A_TURN)) for market, flow in markets]
            for _ in range(_TURNS)
        ]
    return [sum(each) / (_TURNS * _OPERATIONS_A_TURN) * 1e6 for each in zip(*turns)]


def scaling(folder):
    """Ten times the resting orders, history or users"""
    larger = {
        f"{10 * _RESTING:,} resting orders beside {_RESTING:,}": (USERS, 10 * _RESTING, _HISTORY),
        f"{10 * _HISTORY:,} past operations beside {_HISTORY:,}": (USERS, _RESTING, 10 * _HISTORY),
        f"{10 * USERS} users beside {USERS}": (10 * USERS, _RESTING, _HISTORY),
    }
    few, *costs = asyncio.run(_costs(folder, (USERS, _RESTING, _HISTORY), *larger.values()))
    for title, many in zip(larger, costs):
        show(title, f"{many:.0f} against {few:.0f} µs an operation", many / few, at_most=_SAME)
