"""What is today's variation margin?"""

from __future__ import annotations

from datetime import timedelta
from decimal import Decimal
from random import Random

from hudex_desktop.training.exam.generated.situation import (
    OPERATOR,
    Rehearsal,
)
from hudex_desktop.training.exam.generated.wording import (
    Draft,
    deal,
    joined,
    named,
    signed,
)
from hudex_desktop.training.exam.question import Text, both
from hudex_engine.api import commands
from hudex_engine.model.rulebook import Rulebook


def variation_margin(rules: Rulebook, chance: Random) -> Draft:
    market = Rehearsal.of(rules, chance, "month", "quarter")
    contract, net = market.contract, market.lots(2, 10) * chance.choice((1, -1))
    moves = chance.sample([each for each in range(-4, 5) if each], 2)
    price = market.price
    first, second = (price + market.tick * 5 * each for each in moves)
    market.trade(net, price)
    _close_at(market, first)
    overnight = chance.random() < 0.65
    if overnight:
        calendar = market.catalogue.calendars[contract.segment]
        market.move_to(calendar.opening(calendar.shift(market.state.day, 1)))
        _close_at(market, second)
    clearing = market.ask(commands.DescribeClearing()).clearing
    assert clearing
    amount = clearing.statements[-1].margin
    start, end = (first, second) if overnight else (price, first)
    facts: dict[str, Text | Decimal | int] = {"contract": named(contract), "hours": contract.hours}
    facts.update(deal=deal(abs(net), price), first=first, second=second)
    facts.update(dealt=both("bought") if net > 0 else both("sold"))
    if overnight:
        text = both(
            "On the previous trading day you {dealt} {deal} of {contract}, which has {hours} hours."
            " It settled at {first} that day, and at {second} today.",
            **facts,
        )
        basis = both("the previous settlement price")
    else:
        text = both(
            "Today you {dealt} {deal} of {contract}, which has {hours} hours. It settles at"
            " {first}.",
            **facts,
        )
        basis = both("your trade's price")
    asked = both("What is today's variation margin?")
    why = both(
        "Position × hours × change of price, measured from {basis}:"
        " {net} MW × {hours} h × ({end} − {start}) = {amount} EUR.",
        basis=basis,
        net=signed(net),
        hours=contract.hours,
        end=end,
        start=start,
        amount=signed(amount),
    )
    caption = both(
        "The day has been settled. The Statement panel shows its variation margin.",
    )
    # Without a second price to confuse, the slip is as often too large as too small.
    misjudged = amount / abs(net) if chance.random() < 0.5 else amount * 10
    slip = net * contract.hours * (end - price) if overnight else misjudged
    wrong = [_payment(each) for each in (-amount, slip, -slip, amount / contract.hours)]
    situation = market.situation(caption, "statement")
    return Draft(joined((text, asked), "\n\n"), _payment(amount), wrong, why, situation)


def _close_at(market: Rehearsal, price: Decimal) -> None:
    """The operator sets the price, so that the question needs no assumed settlement weight."""
    segment, prices = market.contract.segment, {market.contract.name: price}
    closing = market.catalogue.calendars[segment].closing(market.state.day)
    market.move_to(closing - timedelta(seconds=1))
    market.do(OPERATOR, commands.SetSettlementApproval(manual=True))
    market.move_to(closing)
    market.do(OPERATOR, commands.ApproveSettlement(segment=segment, prices=prices))
    market.do(OPERATOR, commands.SetSettlementApproval(manual=False))


def _payment(amount: Decimal) -> Text:
    size = round(abs(amount), 2)
    if amount > 0:
        return both("You receive EUR {size}", size=size)
    return both("You pay EUR {size}", size=size)
