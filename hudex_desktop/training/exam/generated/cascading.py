"""What is held after cascading? The day and the price of it are assumptions, and not asked."""

from __future__ import annotations

from collections.abc import Mapping
from random import Random

from hudex_desktop.training.exam.generated.situation import (
    Rehearsal,
    UnsuitableError,
    some_contract,
    some_morning,
)
from hudex_desktop.training.exam.generated.wording import (
    Draft,
    joined,
    named,
    position,
    signed,
)
from hudex_desktop.training.exam.question import Text, both
from hudex_engine.model.contracts import Contract
from hudex_engine.model.periods import contract_name
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.times import local_day
from hudex_engine.runtime.morning import mid_morning


def after_cascading(rules: Rulebook, chance: Random) -> Draft:
    parent = some_contract(
        rules, chance, some_morning(rules, chance), ("quarter", "season", "year")
    )
    at = mid_morning(rules, parent.last_trading_day)
    if local_day(at) != parent.last_trading_day:
        raise UnsuitableError
    market = Rehearsal(rules, chance, at, parent)
    parts = market.catalogue.cascade(parent)
    net, other = market.lots(2, 9) * chance.choice((1, -1)), chance.choice(parts)
    beside = market.lots() * chance.choice((-1, -1, 1)) * (1 if net > 0 else -1)
    market.publish(market.price)
    market.trade(net, market.price)
    market.trade(beside, market.price, other.name)
    caption = both(
        "It is the last trading day of {name}. Press Next phase until its market has closed, and"
        " watch the Positions panel.",
        name=parent.name,
    )
    situation = market.situation(caption, "positions")
    market.move_to(parent.expires_at)
    portfolio = market.state.members["ALFA"].portfolio
    held = {market.catalogue.named(name): portfolio.net(name) for name in portfolio.by_contract}
    spread = dict.fromkeys(parts, net)
    mistakes = [
        spread,
        {**spread, other: net - beside},
        {**spread, other: beside},
        {each: (net if each == parts[0] else 0) + beside * (each == other) for each in parts},
        {each: -net + beside * (each == other) for each in parts},
    ]
    if parent.period != "quarter":
        first = contract_name(PRODUCTS[f"{parent.profile}_quarter"], parent.first_day)
        quarters = dict.fromkeys([market.catalogue.named(first), *parts[3:]], net)
        mistakes.insert(0, {**quarters, other: quarters.get(other, 0) + beside})
    facts: dict[str, Text | str] = {
        "net": position(net),
        "beside": position(beside),
        "other": other.name,
    }
    text = both(
        "You are {net} in {contract} and {beside} in {other}.\n\nWhat do you hold after {name} has"
        " cascaded? Plus is long, minus is short.",
        contract=named(parent),
        name=parent.name,
        **facts,
    )
    why = both(
        "{name} becomes {net} in each of {parts}. In {other} that nets with your {beside}, which"
        " leaves {left}.",
        name=parent.name,
        parts=", ".join(each.name for each in parts),
        left=position(held.get(other, 0)),
        **facts,
    )
    return Draft(text, _listed(held), [_listed(each) for each in mistakes], why, situation)


def _listed(held: Mapping[Contract, int]) -> Text:
    words = "{name}: {net}\u00a0MW"
    in_order = sorted((each for each in held if held[each]), key=lambda each: each.first_day)
    return joined((both(words, name=c.name, net=signed(held[c])) for c in in_order), "; ")
