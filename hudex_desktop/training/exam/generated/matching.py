"""What trades against this book? No iceberg and no own order, whose handling is partly assumed."""

from __future__ import annotations

from decimal import Decimal
from random import Random

from hudex_desktop.training.exam.generated.situation import OTHER, Rehearsal, UnsuitableError
from hudex_desktop.training.exam.generated.wording import SIDES, Draft, deal, deals, joined
from hudex_desktop.training.exam.question import Text, both
from hudex_engine.api.commands import SubmitOrder
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.vocabulary import OrderType, Side

_TYPES: dict[OrderType, str] = {"firm": "firm", "fill_and_kill": "fill-and-kill"}


def what_trades(rules: Rulebook, chance: Random) -> Draft:
    market = Rehearsal.of(rules, chance, "month", "quarter", "year")
    side, kind = market.side(), chance.choice(list(_TYPES))
    facing: Side = "sell" if side == "buy" else "buy"
    away = market.tick if side == "buy" else -market.tick
    levels = [1, chance.choice((1, 2)), chance.choice((2, 3)), 5]
    chance.shuffle(levels)
    book = {
        facing: [(market.lots(1, 6), market.price + away * level) for level in levels],
        side: [(market.lots(), market.price - away * level) for level in (1, 3)],
    }
    for each in SIDES:
        for resting in book[each]:
            market.enter(OTHER, each, *resting)
    quantity, limit = market.lots(4, 14), market.price + away * chance.randint(2, 4)
    facts: dict[str, Text | str] = {"side": SIDES[side], "kind": _TYPES[kind]}
    facts.update(name=market.contract.name, order=deal(quantity, limit))
    situation = market.situation(
        both(
            "Enter a {kind} order to {side} {order} in {name} (Ctrl+N), and watch the book and"
            " the Trades panel.",
            **facts,
        ),
        "trades",
    )
    reply = market.ask(
        SubmitOrder(
            contract=market.contract.name,
            side=side,
            price=limit,
            quantity=quantity,
            type=kind,
            confirm=True,
        )
    )
    if not reply.order or not reply.fills:
        raise UnsuitableError
    fills, rests = [(each.quantity, each.price) for each in reply.fills], reply.order.live
    best_first = sorted(book[facing], key=lambda order: order[1] / away)
    reached = [order for order in book[facing] if order[1] / away <= limit / away]
    traded = sum(each for each, _ in fills)
    mistakes = [
        ([(traded, limit)], kind == "firm"),
        (fills, not rests),
        (_taken(reached, quantity), kind == "firm"),
        (_taken(best_first, quantity), kind == "firm"),
        (fills[:1], kind == "firm"),
        (_taken(sorted(reached, key=lambda order: -order[1] / away), quantity), kind == "firm"),
        ([(traded, fills[0][1])], kind == "firm"),
    ]
    text = both(
        "Other members have these orders in {name}, oldest first.\n\nBids: {bids}\nAsks: {asks}\n\n"
        "You enter a {kind} order to {side} {order}. What trades, and in what order?",
        bids=deals(book["buy"]),
        asks=deals(book["sell"]),
        **facts,
    )
    why = both(
        "The best price trades first, and at one price the oldest order. Each trade is at the"
        " waiting order's price, and none goes beyond your limit of {limit}. What is left of a firm"
        " order stays in the book; what is left of a fill-and-kill is cancelled.",
        limit=limit,
    )
    # Most of these are one slip away from the right answer, which would then lie in their midst.
    decoy = chance.choice(mistakes[2:6])[0]
    mistakes = [(decoy, True), (decoy, False), *chance.sample(mistakes, len(mistakes))]
    wrong = [_outcome(taken, quantity, stays) for taken, stays in mistakes]
    return Draft(text, _outcome(fills, quantity, rests), wrong, why, situation)


def _taken(orders: list[tuple[int, Decimal]], quantity: int) -> list[tuple[int, Decimal]]:
    taken = []
    for size, price in orders:
        if quantity > 0:
            taken.append((min(size, quantity), price))
        quantity -= size
    return taken


def _outcome(fills: list[tuple[int, Decimal]], quantity: int, rests: bool) -> Text:
    left = quantity - sum(each for each, _ in fills)
    if not left:
        return deals(fills)
    if rests:
        fate = both("{mw} MW stays in the book", mw=left)
    else:
        fate = both("{mw} MW is cancelled", mw=left)
    return joined((deals(fills), fate), "; ")
