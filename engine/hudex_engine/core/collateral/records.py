"""What the clearing houses remember of margin and collateral. Amounts are in cents."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, List, Optional, Tuple

from msgspec import Struct

from hudex_engine.core.clearing.accounts import Money
from hudex_engine.core.collateral.events import Call, CloseOutPlanned
from hudex_engine.model.margin import InitialMargin
from hudex_engine.model.vocabulary import Segment

KEPT_REVIEWS = 2


class CollateralAccount(Struct):
    # None until the first deposit.
    deposits: Optional[int] = None
    booked: Money = Money()
    # The member's totals when they were last booked.
    seen: Money = Money()
    call: Optional[Call] = None
    reviews: List[InitialMargin] = []
    clearing_member: str = ""
    excluded: bool = False
    # At the clearing house's request, whatever the operator has done besides.
    suspended: Tuple[Segment, ...] = ()
    close_out: Optional[CloseOutPlanned] = None

    @property
    def balance(self) -> int | None:
        return None if self.deposits is None else self.deposits + self.booked.net


class Volatilities(Struct, frozen=True):
    day: date
    percents: Dict[str, Decimal]
    # As they were before that day's close, from which a rerun starts again.
    before: Dict[str, Decimal]


class Risk(Struct):
    volatilities: Dict[Segment, Volatilities] = {}
    # What the operator has set.
    parameters: Dict[str, int] = {}
    credits: Dict[str, Decimal] = {}
    # The members that have a call, and the next instant at which a call or a close-out is due.
    called: List[str] = []
    next_due: Optional[datetime] = None

    def before(self, segment: Segment, day: date) -> dict[str, Decimal]:
        """The volatilities from which this day's close starts."""
        known = self.volatilities.get(segment)
        return {} if known is None else known.before if known.day == day else known.percents
