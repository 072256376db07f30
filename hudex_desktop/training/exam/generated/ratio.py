"""What is this OTR? By volume there are only inserts, since the rest is an assumption."""

from __future__ import annotations

from decimal import Decimal
from random import Random

from hudex_desktop.training.exam.generated.situation import (
    LEARNER,
    OTHER,
    Rehearsal,
    UnsuitableError,
)
from hudex_desktop.training.exam.generated.wording import Draft
from hudex_desktop.training.exam.question import Text, Typed, both, number
from hudex_engine.api import commands
from hudex_engine.core.orders.otr import Tally, ratios
from hudex_engine.model.rulebook import Rulebook

_CAPTION = both(
    "Your orders, changes and trades are done. Read the gauges of the order-to-trade ratio.",
)


def this_otr(rules: Rulebook, chance: Random) -> Draft:
    market = Rehearsal.of(rules, chance, "month", "quarter")
    return _by_volume(market) if chance.random() < 0.3 else _by_number(market)


def _by_number(market: Rehearsal) -> Draft:
    chance, weights = market.chance, market.rules.otr
    trades, removes = chance.choice((0, 2, 2, 4, 4, 5, 5)), chance.randint(2, 8)
    inserts, updates = trades + removes + chance.randint(1, 6), chance.randint(2, 12)
    tally = _act_out(market, [market.lots() for _ in range(inserts)], updates, removes, trades)
    member = market.state.members["ALFA"].member
    found = ratios(tally, market.rules, market.contract.segment, member)
    actions = found.weighted_actions
    text = both(
        "Today your member entered {inserts} orders in a segment, made {updates} changes to them"
        " and cancelled {removes}. It made {trades} trades.\n\nWhat is its order-to-trade ratio by"
        " number?",
        inserts=inserts,
        updates=updates,
        removes=removes,
        trades=trades or both("no"),
    )
    last = both("With no trade, that is the ratio itself.")
    if trades:
        divided = "{actions} ÷ {trades} − 1 = {ratio}."
        last = both(divided, actions=actions, trades=trades, ratio=found.by_number)
    why = both(
        "An insert counts {a}, a change {b} and a removal {c}: "
        "{inserts} × {a} + {updates} × {b} + {removes} × {c} = {actions}. {last}",
        last=last,
        a=weights.insert_weight,
        b=weights.update_weight,
        c=weights.remove_weight,
        inserts=inserts,
        updates=updates,
        removes=removes,
        actions=actions,
    )
    return _typed(market, text, found.by_number, why)


def _by_volume(market: Rehearsal) -> Draft:
    # The ratio by volume has no weights, which matters to a learner only if this one is not 1.
    if market.rules.otr.insert_weight != 1:
        raise UnsuitableError
    traded = market.chance.choice((2, 4, 5, 10)) * market.rules.orders.min_quantity
    second, third = market.lots(5, 30), market.lots(5, 30)
    tally = _act_out(market, [traded, second, third], 0, 0, 1)
    member = market.state.members["ALFA"].member
    right = ratios(tally, market.rules, market.contract.segment, member).by_volume
    facts = {"traded": traded, "second": second, "third": third}
    text = both(
        "Today your member entered three orders, all in one contract. One for {traded} MW traded in"
        " full. The other two, for {second} MW and {third} MW, are still in the book.\n\n"
        "What is its order-to-trade ratio by volume?",
        **facts,
    )
    why = both(
        "Each of the three inserts counts with its volume: "
        "({traded} + {second} + {third}) ÷ {traded} − 1 = {ratio}.",
        ratio=right,
        **facts,
    )
    return _typed(market, text, right, why)


def _act_out(market: Rehearsal, sizes: list[int], updates: int, removes: int, trades: int) -> Tally:
    """The first orders trade, the next are cancelled, and the last is changed again and again."""
    market.publish(market.price)
    prices = [market.price - market.tick * min(place, 6) for place in range(len(sizes))]
    orders = [market.enter(LEARNER, "buy", *each) for each in zip(sizes, prices)]
    for turn in range(updates):
        price = market.price - market.tick * (7 + turn % 2)
        market.do(LEARNER, commands.ModifyOrder(order_id=orders[-1], price=price, confirm=True))
    for order in orders[trades : trades + removes]:
        market.do(LEARNER, commands.CancelOrder(order_id=order))
    for size, price in zip(sizes[:trades], prices):
        market.enter(OTHER, "sell", size, price)
    return market.state.members["ALFA"].segment_otr[market.contract.segment]


def _typed(market: Rehearsal, text: Text, ratio: Decimal, why: Text) -> Draft:
    """The usual mistakes lie around the right ratio, so a choice would point to it."""
    if market.rules.name == "2019":
        # That edition has no formula of its own, and borrowing the later one is our assumption.
        text = both("{question} Use the formula of the 2021 Technical Requirements.", question=text)
    return Draft(text, number(ratio), (), why, market.situation(_CAPTION, "otr"), Typed(ratio))
