"""How a settlement price came about. These classes are public, and are also stored as events."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.vocabulary import IndicationSource, Segment
from hudex_engine.wording import Wording

InputKind = Literal["trade", "pair", "venue_trade", "venue_pair", "venue_change"]
Method = Literal["estimate", "technical", "incoming", "delivery", "kept", "none"]


class PriceInput(Struct, frozen=True, array_like=True):
    """A trade or a bid-ask pair, with its three weights and their mean."""

    kind: InputKind
    at: datetime
    price: Decimal
    quantity: int
    spread: Decimal
    time_weight: Decimal
    spread_weight: Decimal
    volume_weight: Decimal
    quality: Decimal


class Indication(Struct, frozen=True):
    """A member's or a broker's view of the price, and whether it counted."""

    source: IndicationSource
    price: Decimal
    used: bool


class Explanation(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One contract's way through the steps. A step that gave nothing is None."""

    contract: str
    segment: Segment
    day: date
    method: Method
    previous: Optional[Decimal] = None
    inputs: Tuple[PriceInput, ...] = ()
    quality: Decimal = Decimal(0)
    # The estimate, or without one the technical or incoming price.
    primary: Optional[Decimal] = None
    # Where a technical, incoming, delivery or kept price came from, in words.
    basis: str = ""
    indications: Tuple[Indication, ...] = ()
    secondary: Optional[Decimal] = None
    blended: Optional[Decimal] = None
    closing_bid: Optional[Decimal] = None
    closing_ask: Optional[Decimal] = None
    within_quotes: Optional[Decimal] = None
    # The contracts with which it had to agree, and whether that broke its cap or its quotes.
    tied_to: Tuple[str, ...] = ()
    forced: bool = False
    computed: Optional[Decimal] = None
    # After the operator's approval, or amendment.
    price: Optional[Decimal] = None
    final: bool = False
    missing_hours: int = 0
    open_interest: int = 0
    # That of the basis.
    wording: Optional[Wording] = None


class MarginEntry(Struct, frozen=True, array_like=True):
    """One position's variation margin, in cents. Private."""

    contract: str
    account: str
    net: int
    hours: int
    previous: Optional[int]
    price: int
    amount: int
