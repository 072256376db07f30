"""pyorderbook, the peer. It is installed in a folder that only the benchmarks load."""

import subprocess
import sys
from functools import lru_cache
from importlib import import_module, invalidate_caches

from tests.benchmarks.report import NotMeasuredError, seconds_for
from tests.support import CHECKOUT

_WANTED = "pyorderbook==0.4.9"
_HOME = CHECKOUT / "build" / f"peer-{sys.implementation.cache_tag}"


@lru_cache(maxsize=None)
def _library():
    """Raises NotMeasuredError."""
    if not (_HOME / "pyorderbook").exists():
        command = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", _HOME, _WANTED]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise NotMeasuredError(f"{_WANTED} will not install: {done.stderr.strip()[-200:]}")
    sys.path.append(str(_HOME))
    invalidate_caches()
    return import_module("pyorderbook")


def _match(library, flow):
    book, orders, trades = library.Book(), {}, []
    sides = {"buy": library.Side.BID, "sell": library.Side.ASK}
    for number, _, side, price, quantity in flow:
        if quantity:
            orders[number] = order = library.Order(sides[side], "X", price, quantity)
            trades += book.match(order).trades
        else:
            book.cancel(orders[number])
    return orders, trades


def rate(flow):
    return len(flow) / seconds_for(_match, _library(), flow)[0]


def check_trades(trades, flow):
    """Each is the aggressor's number, the resting order's number, the price and the quantity."""
    orders, made = _match(_library(), flow)
    numbers = {order.id: number for number, order in orders.items()}
    expected = [
        (numbers[e.incoming_order_id], numbers[e.standing_order_id], e.fill_price, e.fill_quantity)
        for e in made
    ]
    if trades != expected:
        raise SystemExit("The trades differ from pyorderbook's.")
    return f"the same {len(trades):,} as pyorderbook's, in the same order"
