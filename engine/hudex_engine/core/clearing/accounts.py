"""A member's money and deliveries, day by day. Amounts are in cents."""

from __future__ import annotations

from datetime import date
from typing import Dict, List, Optional

from msgspec import Struct

from hudex_engine.core.clearing.events import DeliveryChanged, GasLine, GasNominated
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
    # These two are inside the trade fees and the administration fees.
    maker_discount: int = 0
    maker_penalty: int = 0
    gas: List[GasLine] = []
    deposits: int = 0
    # After the day's last close.
    initial_margin: Optional[int] = None
    collateral: Optional[int] = None


class Money(Struct, frozen=True):
    margin: int = 0
    fees: int = 0
    # Sold less bought.
    gas: int = 0

    @property
    def net(self) -> int:
        return self.margin - self.fees + self.gas

    def __add__(self, other: Money) -> Money:
        return Money(self.margin + other.margin, self.fees + other.fees, self.gas + other.gas)

    def __sub__(self, other: Money) -> Money:
        return Money(self.margin - other.margin, self.fees - other.fees, self.gas - other.gas)


class ClearingAccount(Struct):
    statements: List[Statement] = []
    deliveries: Dict[str, DeliveryChanged] = {}
    nominations: List[GasNominated] = []
    # Since the exchange began.
    margin: int = 0
    fees: int = 0
    gas: int = 0
    # What the invoiced gas was worth at CEEGEX's prices, beyond its invoices.
    gas_result: int = 0
    invoiced_until: Optional[date] = None
    profit_before_today: int = 0
    nominates_by_hand: bool = False
    # The member's side of each gas day's nomination, where it has sent one.
    sent: Dict[date, int] = {}

    @property
    def totals(self) -> Money:
        return Money(self.margin, self.fees, self.gas)

    def own_side(self, gas_day: date) -> int | None:
        automatic = (e.quantity for e in self.nominations if e.gas_day == gas_day and not e.by_hand)
        return self.sent.get(gas_day, next(automatic, None))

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
