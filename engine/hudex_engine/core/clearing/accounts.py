"""A member's money and deliveries, day by day. Amounts are in cents."""

from __future__ import annotations

from datetime import date
from typing import Dict, List

from msgspec import Struct

from hudex_engine.core.clearing.events import DeliveryChanged, GasNominated
from hudex_engine.core.clearing.positions import Lot
from hudex_engine.model.settlement import MarginEntry

KEPT_STATEMENTS = 31
KEPT_NOMINATIONS = 92


class PaidMargin(MarginEntry, frozen=True):
    lots: List[Lot]


class Statement(Struct):
    day: date
    margin: List[PaidMargin] = []
    # A cancelled trade's fee is given back on the day of its cancellation.
    trade_fees: int = 0
    otc_fees: int = 0
    administration_fees: int = 0


class ClearingAccount(Struct):
    statements: List[Statement] = []
    deliveries: Dict[str, DeliveryChanged] = {}
    nominations: List[GasNominated] = []
    # Since the exchange began.
    margin: int = 0
    fees: int = 0

    def statement(self, day: date) -> Statement:
        if not self.statements or self.statements[-1].day != day:
            self.statements.append(Statement(day))
            del self.statements[:-KEPT_STATEMENTS]
        return self.statements[-1]

    def charge(self, day: date, *, trade: int = 0, otc: int = 0, administration: int = 0) -> None:
        statement = self.statement(day)
        statement.trade_fees += trade
        statement.otc_fees += otc
        statement.administration_fees += administration
        self.fees += trade + otc + administration
