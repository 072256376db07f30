"""The order book alone, beside its peers. Each makes its own order objects inside the timing."""

from functools import partial

from hudex_engine.core.orders.book import Book
from hudex_engine.model.orders import Order
from tests.benchmarks.flow import Flow
from tests.benchmarks.peers import peer
from tests.benchmarks.report import in_turns, measuring, rates, seconds_for, show


def ours(flow):
    """Drives the book as `core.orders.matching` does, with no events between the two."""
    book, orders, trades = Book(), {}, []
    sides = {side: (book.side(side), book.facing(side)) for side in ("buy", "sell")}
    for number, _, side, price, quantity in flow:
        own, facing = sides[side]
        if not quantity:
            own.remove(orders.pop(number))
            continue
        order = Order(number, None, price, quantity, "firm", None)
        while order.remaining and (resting := facing.best_within(price)):
            traded = min(order.remaining, resting.remaining)
            order.remaining -= traded
            resting.remaining -= traded
            trades.append((number, resting.id, resting.price, traded))
            if not resting.remaining:
                facing.remove(orders.pop(resting.id))
        if order.remaining:
            own.add(order)
            orders[number] = order
    return trades


def pyorderbook(data_folder, flow):
    book, orders, trades = data_folder.Book(), {}, []
    sides = {"buy": data_folder.Side.BID, "sell": data_folder.Side.ASK}
    for number, _, side, price, quantity in flow:
        if quantity:
            orders[number] = order = data_folder.Order(sides[side], "X", price, quantity)
            trades += book.match(order).trades
        else:
            book.cancel(orders[number])
    return orders, trades


def liquibook(data_folder, flow):
    """Its plainest book, with no listener, since calls back into Python would only slow it."""
    book, orders = data_folder.liquibook_book_OrderBook(), {}
    for number, _, side, price, quantity in flow:
        if quantity:
            orders[number] = order = data_folder.SimpleOrder(side == "buy", price, quantity)
            book.add(order)
        else:
            book.cancel(orders[number])
    return book, orders


def limit_order_book(data_folder, flow):
    book = data_folder.LimitOrderBook()
    enter = {"buy": book.limit_buy, "sell": book.limit_sell}
    for number, _, side, price, quantity in flow:
        if quantity:
            enter[side](number, quantity, price)
        else:
            book.cancel(number)
    return book


def rate(run, flow):
    return len(flow) / seconds_for(run, flow)[0]


def check_trades(trades, flow):
    """Each is the aggressor's number, the resting order's number, the price and the quantity."""
    orders, made = pyorderbook(peer("pyorderbook"), flow)
    numbers = {order.id: number for number, order in orders.items()}
    expected = [
        (numbers[e.incoming_order_id], numbers[e.standing_order_id], e.fill_price, e.fill_quantity)
        for e in made
    ]
    if trades != expected:
        raise SystemExit("The trades differ from pyorderbook's.")
    return f"the same {len(trades):,} as pyorderbook's, in the same order"


def book(folder):
    """The order book alone"""
    flow = Flow().mixed()
    with measuring("trades") as title:
        show(title, check_trades(ours(flow), flow))
    for name, run, target in (
        ("pyorderbook", pyorderbook, 3),
        ("liquibook", liquibook, 1),
        ("limit-order-book", limit_order_book, None),
    ):
        with measuring(f"beside {name}") as title:
            other = partial(run, peer(name))
            mine, theirs = in_turns(partial(rate, ours, flow), partial(rate, other, flow))
            show(title, rates(mine, theirs), mine / theirs, at_least=target)
