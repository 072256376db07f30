"""What a member has sold or will produce outside the exchange. Public, and also stored."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import Literal, Tuple

from msgspec import Struct

from hudex_engine.model.vocabulary import Segment

MOST_MONTHS = 120


class MonthLoad(Struct, frozen=True, array_like=True):
    """The mean MW in a month's peak hours, and in its other hours. `month` is its first day."""

    month: date
    peak: Decimal
    off_peak: Decimal


class Exposure(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Energy that is sold to customers at a fixed price, or produced at a fixed cost."""

    name: str
    kind: Literal["sale", "production"]
    price: Decimal
    months: Tuple[MonthLoad, ...]
    segment: Segment = "power"
