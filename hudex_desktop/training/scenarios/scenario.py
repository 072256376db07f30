"""What a class scenario consists of."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.phrases import Phrase
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.vocabulary import SEGMENTS, Mood, Segment

WHOLE_MARKET = "market"


class Target(NamedTuple):
    """`contract` is a name, or a product's key for its front contract. Negative MW are sold."""

    contract: str
    net: int
    miss_cost: Decimal

    def listing(self, market: hudex.Market) -> hudex.Contract | None:
        fitting = (c for c in market.contracts.values() if self.contract in (c.name, c.product))
        return min(fitting, key=lambda each: each.first_day, default=None)


class Event(NamedTuple):
    """One of `mood`, `shock`, `halt` and `resume`, or else only an announcement of `text`."""

    minute: Decimal
    text: Phrase | None = None
    mood: Mood | None = None
    shock: Decimal | None = None
    halt: str = ""
    resume: str = ""


class Scenario(NamedTuple):
    title: Phrase
    brief: Phrase
    segment: Segment
    minutes: int
    speed: int
    breach_cost: Decimal
    max_position: int | None
    targets: tuple[Target, ...]
    events: tuple[Event, ...]

    @property
    def needs_simulation(self) -> bool:
        return any(each.mood or each.shock for each in self.events)


def halt_of(scope: str) -> hudex.HaltTrading:
    """`scope` is the whole market, a segment, a product's key or a contract's name."""
    for segment in SEGMENTS:
        if scope == segment:
            return hudex.HaltTrading(segment=segment)
    if scope in PRODUCTS:
        return hudex.HaltTrading(product=scope)
    return hudex.HaltTrading(contract=None if scope == WHOLE_MARKET else scope)


def resumption_of(scope: str) -> hudex.ResumeTrading:
    halt = halt_of(scope)
    return hudex.ResumeTrading(segment=halt.segment, product=halt.product, contract=halt.contract)
