"""Answers about margin and the hedge book. These classes are public. Money is in EUR."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import Dict, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.hedging import Exposure
from hudex_engine.model.margin import InitialMargin
from hudex_engine.model.vocabulary import Block


class Collateral(Struct, frozen=True, kw_only=True):
    """What has been booked since the first deposit. `unbooked` waits for the next close."""

    deposits: Decimal
    variation_margin: Decimal
    fees: Decimal
    gas: Decimal
    unbooked: Decimal

    @property
    def total(self) -> Decimal:
        return self.deposits + self.variation_margin - self.fees + self.gas


class MarginReport(Struct, frozen=True, kw_only=True):
    """A member's initial margin now, and after its last two closes, oldest first."""

    member: str
    now: InitialMargin
    closes: Tuple[InitialMargin, ...]
    # None without an account.
    collateral: Optional[Collateral]
    # With the order that was asked about; and with the member's other firm orders on its side too.
    if_filled: Optional[Decimal] = None
    if_all_filled: Optional[Decimal] = None
    # What the operator has set. A credit's key names its two contracts, with " | " between.
    parameters: Dict[str, Decimal] = {}
    credits: Dict[str, Decimal] = {}


class HedgeLine(Struct, frozen=True, kw_only=True):
    """MWh in one block of a month's hours. What the member has to deliver is negative.

    `fixed_value` is the load at its fixed prices, with the load's sign.
    """

    month: date
    block: Block
    hours: int
    load: Decimal
    hedge: Decimal
    fixed_value: Decimal
    # None if no contract and no day-ahead price covers the month.
    price: Optional[Decimal]

    @property
    def profit(self) -> Decimal | None:
        """That of the load alone."""
        return None if self.price is None else self.load * self.price - self.fixed_value


class HedgeBook(Struct, frozen=True, kw_only=True):
    """A member's load and hedge by month, and their result if prices moved as was asked."""

    exposures: Tuple[Exposure, ...]
    lines: Tuple[HedgeLine, ...]
    load_profit: Decimal
    # Of all its futures since the exchange began, after fees.
    futures_profit: Decimal
    # After a close at these prices. Without an account there is no collateral, and no call.
    initial_margin: Decimal
    collateral: Optional[Decimal]
    call: Decimal
