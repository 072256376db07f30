"""How a robot does a role's task. It knows no more than a learner in that role would see."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple

from hudex_engine.api import commands, views
from hudex_engine.api.course import Round, RoundOffer, RoundTask
from hudex_engine.model.times import ONE_SECOND
from hudex_engine.model.vocabulary import SIDES, Side, opposite

# Shares of the round: the end, in which it closes what is open, and how long a forecast is good.
_LAST_STRETCH, _FORECAST_LASTS = 0.08, 0.25
# A tender must pay this many spreads, since hedging it costs at least half of one.
_WORTHWHILE = Decimal("1.5")


class Sight(NamedTuple):
    now: datetime
    round: Round
    # The best order of another member on a side of a contract's book, if that contract is open.
    best: Callable[[str, Side], views.Quote | None]
    orders: Sequence[views.Order]
    has_margin_call: bool
    price_step: Decimal


def do_the_task(sight: Sight) -> Iterator[commands.Command]:
    task = sight.round.task
    if task is None or sight.round.phase != "playing":
        return
    for offer in task.offers:
        if offer.state == "open" and (accept := _judge(sight, task, offer)) is not None:
            yield commands.AnswerOffer(offer=offer.number, accept=accept)
    gaps = {each.contract: each.wanted - each.held for each in task.goals}
    job, main = sight.round.placings[0].job, next(iter(task.contracts), "")
    if job == "market_maker":
        yield from _make_a_market(sight, task, main, gaps.pop(main, 0))
    elif job == "speculator" and main:
        gaps[main] = gaps.get(main, 0) + _view(sight) * (task.max_position or 0)
    for contract, gap in gaps.items():
        yield from take(sight, contract, gap)


def take(sight: Sight, contract: str, net: int) -> Iterator[commands.Command]:
    """Only the best price, so that the book has time to fill again."""
    side: Side = "buy" if net > 0 else "sell"
    if net and (quote := sight.best(contract, opposite(side))):
        yield commands.SubmitOrder(
            contract=contract,
            side=side,
            price=quote.price,
            quantity=min(abs(net), quote.quantity),
            type="fill_and_kill",
            confirm=True,
        )


def share_left(round_: Round) -> float:
    return round_.seconds_left / _length(round_)


def _length(round_: Round) -> int:
    return sum((end - start) // ONE_SECOND for start, end in round_.sessions)


def _judge(sight: Sight, task: RoundTask, offer: RoundOffer) -> bool | None:
    """None while it cannot tell."""
    if offer.price is None:
        return sight.has_margin_call or None
    bid, ask = (sight.best(offer.contract, side) for side in SIDES)
    if bid is None or ask is None:
        return None
    margin = (offer.price - (bid.price + ask.price) / 2) * (1 if offer.net > 0 else -1)
    wanted = offer.net + sum(e.wanted for e in task.goals if e.contract == offer.contract)
    fits = task.max_position is None or abs(wanted) <= task.max_position
    return fits and margin > _WORTHWHILE * (ask.price - bid.price)


def _view(sight: Sight) -> int:
    """Long or short on its own forecast, until the market has heard the news too."""
    latest = next((each for each in reversed(sight.round.news) if each.rising is not None), None)
    if latest is None or not latest.private or share_left(sight.round) < _LAST_STRETCH:
        return 0
    is_stale = (sight.now - latest.at) / ONE_SECOND > _FORECAST_LASTS * _length(sight.round)
    return 0 if is_stale else 1 if latest.rising else -1


def _make_a_market(
    sight: Sight, task: RoundTask, contract: str, gap: int
) -> Iterator[commands.Command]:
    """It joins the best prices, and passes on what it is given before that grows large."""
    bid, ask = (sight.best(contract, side) for side in SIDES)
    room = (task.max_position or 0) - task.quote_quantity
    is_ending = share_left(sight.round) < _LAST_STRETCH / 2
    must_deal = is_ending or abs(gap) > min(room, task.quote_quantity)
    wanted: dict[Side, Decimal] = {}
    if bid and ask and not must_deal:
        steps = max(ask.price - bid.price - task.quote_spread, Decimal(0)) / sight.price_step
        inside = ((steps + 1) / 2).to_integral_value(ROUND_DOWN) * sight.price_step
        wanted = {"buy": bid.price + inside, "sell": ask.price - inside}
    for order in sight.orders:
        is_right = order.state == "firm" and order.remaining == task.quote_quantity
        if is_right and wanted.get(order.side) == order.price:
            del wanted[order.side]
        else:
            yield commands.CancelOrder(order_id=order.id)
    for side, price in wanted.items():
        yield commands.SubmitOrder(
            contract=contract, side=side, price=price, quantity=task.quote_quantity, confirm=True
        )
    if must_deal:
        yield from take(sight, contract, gap)
