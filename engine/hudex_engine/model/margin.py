"""How an initial margin adds up, in EUR. These classes are public, and are also stored."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import Optional, Tuple

from msgspec import Struct


class MarginPosition(Struct, frozen=True, array_like=True):
    """A net position, whose amount is its MW, without the sign, times hours times `parameter`."""

    contract: str
    net: int
    hours: int
    price: Decimal
    # In percent a day. None where the operator has set the parameter.
    volatility: Optional[Decimal]
    parameter: Decimal

    @property
    def amount(self) -> Decimal:
        return abs(self.net) * self.hours * self.parameter


class MarginOffset(Struct, frozen=True, array_like=True):
    """Two opposite positions, and how much of each one's amount was set against the other."""

    long: str
    short: str
    credit: Decimal
    used: Decimal

    @property
    def saving(self) -> Decimal:
        return 2 * self.credit * self.used


class InitialMargin(Struct, frozen=True):
    """The positions' amounts less the offsets' savings, rounded once."""

    day: date
    positions: Tuple[MarginPosition, ...]
    offsets: Tuple[MarginOffset, ...]
    total: Decimal
