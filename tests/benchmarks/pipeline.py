"""The flow through the checks, and through the journal too."""

import asyncio
import sqlite3
from contextlib import closing
from datetime import timedelta
from functools import partial

from hudex_engine.core.orders.events import TradeMade
from tests.benchmarks import peer
from tests.benchmarks.flow import USERS, Flow
from tests.benchmarks.market import IN_FLIGHT, Durable, command_for, name_of, new_floor
from tests.benchmarks.report import in_turns, measuring, rates, seconds_for, show

# A thousand operations a second on the exchange's clock, which is within the throttle.
_GROUP_TIME = timedelta(milliseconds=IN_FLIGHT)
_SQLITE_COMMITS = 5_000


def through_core(floor, group):
    for user, command in group:
        floor.exchange.execute(user, command)
    return floor.ledger.take_changes().events


def through_gateway(floor, group):
    """The core, and also permissions, a reply to each command and the market's updates."""
    for user, command in group:
        reply = floor.gateway.handle(user, command)
        assert reply.status == "ok", reply.message
    return floor.gateway.collect().events


def run(through, flow):
    """Returns the seconds taken, and the events of the trades."""
    floor = new_floor(USERS)
    users = [floor.gateway.log_in(name_of(each)) for each in range(USERS)]
    work = [(users[each.user], command_for(each)) for each in flow]

    def run_groups():
        trades = []
        for start in range(0, len(work), IN_FLIGHT):
            floor.exchange.schedule.advance(floor.state.now + _GROUP_TIME)
            events = through(floor, work[start : start + IN_FLIGHT])
            trades += [each for each in events if type(each) is TradeMade]
        return trades

    return seconds_for(run_groups)


def _as_tuple(trade):
    orders = (trade.buy_order, trade.sell_order)
    return (*(orders if trade.aggressor == "buy" else orders[::-1]), trade.price, trade.quantity)


def gateway(folder):
    """Orders through the gateway with all checks, beside pyorderbook's bare matching"""
    flow, trades = Flow().mixed(), []

    def rate(through):
        seconds, trades[:] = run(through, flow)
        return len(flow) / seconds

    with measuring("beside pyorderbook") as title:
        theirs, core, gateway = in_turns(
            partial(peer.rate, flow), partial(rate, through_core), partial(rate, through_gateway)
        )
        show("trades", peer.check_trades([*map(_as_tuple, trades)], flow))
        show(f"the core, {title}", rates(core, theirs), core / theirs)
        show(f"the gateway, {title}", rates(gateway, theirs), gateway / theirs, at_least=0.5)


def sqlite_rate(path, flow):
    """With the journal's own settings."""
    with closing(sqlite3.connect(str(path), isolation_level=None)) as database:
        database.executescript(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
            " CREATE TABLE orders (id, user, side, price, quantity);"
        )
        seconds, _ = seconds_for(
            database.executemany, "INSERT INTO orders VALUES (?, ?, ?, ?, ?)", flow
        )
    path.unlink()
    return len(flow) / seconds


async def durable_rate(path, flow):
    async with Durable(path, USERS) as market:
        return len(flow) / await market.run(flow)


def journal(folder):
    """The flow with the journal durable"""
    flow = Flow().mixed()
    ours, theirs = in_turns(
        lambda: asyncio.run(durable_rate(folder / "flow.hudex", flow)),
        lambda: sqlite_rate(folder / "plain.sqlite", flow[:_SQLITE_COMMITS]),
    )
    show("beside one commit an order", rates(ours, theirs), ours / theirs, at_least=5)
