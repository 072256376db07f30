"""What a class scenario consists of. A round stores it, so these names are the file format.

A contract is given by its name, or by a product's key for the front contract. MW to sell are
negative.
"""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import Optional, Tuple

from msgspec import Struct

from hudex_engine.model.course import Job
from hudex_engine.model.orders import Scope
from hudex_engine.model.phrases import Phrase
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.vocabulary import SEGMENTS, Mood, Segment

WHOLE_MARKET = "market"


class Target(Struct, frozen=True):
    contract: str
    net: int
    # In EUR/MWh, in place of the role's `miss_percent`.
    miss_cost: Optional[Decimal] = None


class Role(Struct, frozen=True, kw_only=True):
    key: str
    name: Phrase
    job: Job
    brief: Phrase
    # How many members get it, in proportion to the other roles.
    share: int
    targets: Tuple[Target, ...]
    # Empty if it may trade any.
    contracts: Tuple[str, ...]
    max_position: Optional[int]
    # In EUR, or else as a percentage of the initial margin that its task needs.
    collateral: Optional[Decimal]
    margin_cover: Optional[int]
    # These three are percentages of the price at the start.
    risk_percent: Decimal
    miss_percent: Decimal
    quote_percent: Decimal
    quote_quantity: int


class Cue(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """An `[[event]]` of the file. `action` is the key that says what it does."""

    action: str
    minute: Decimal
    day: int = 1
    # It comes at a random time, up to this many minutes late.
    within: Decimal = Decimal(0)
    # It comes only in a round that has drawn this turn of events.
    turn: str = ""
    # Who gets the news, the tender or the loan. Empty for every role.
    role: str = ""
    text: Optional[Phrase] = None
    mood: Optional[Mood] = None
    # A shock, or a tender's premium.
    percent: Decimal = Decimal(0)
    scope: str = ""
    rising: Optional[bool] = None
    contract: str = ""
    net: int = 0
    open_minutes: Decimal = Decimal(0)
    # A loan as a percentage of the role's collateral, and its fee as a percentage of the loan.
    loan_percent: int = 0
    fee_percent: Decimal = Decimal(0)


class Scenario(Struct, frozen=True, kw_only=True):
    title: Phrase
    brief: Phrase
    segment: Segment
    # Of play on each of its days.
    minutes: int
    days: int
    speed: int
    breach_cost: Decimal
    # It begins on the last trading day of this product's front contract.
    expiry: str
    # The market and the first day of an exchange that is made for playing it alone.
    market: str
    start: Optional[date]
    roles: Tuple[Role, ...]
    cues: Tuple[Cue, ...]

    @property
    def needs_simulation(self) -> bool:
        return any(each.action in ("mood", "shock") for each in self.cues)

    @property
    def turns(self) -> list[str]:
        return list(dict.fromkeys(each.turn for each in self.cues if each.turn))

    def role(self, key: str) -> Role:
        return next(each for each in self.roles if each.key == key)


def scope_of(word: str) -> Scope:
    """`word` is the whole market, a segment, a product's key or a contract's name."""
    for segment in SEGMENTS:
        if word == segment:
            return Scope(segment=segment)
    if word in PRODUCTS:
        return Scope(product=word)
    return Scope(contract=None if word == WHOLE_MARKET else word)
