"""What has been counted against each of a member's limits. Values are in cents."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import Dict, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import MemberLimit
from hudex_engine.model.orders import Terms


class Period(Struct):
    """It begins with the first order after the one before has ended."""

    began: datetime
    volume: int = 0
    value: int = 0
    # The first price of the period in each contract.
    prices: Dict[str, int] = {}


class LimitRecord(Struct):
    limit: MemberLimit
    # Net MW, under the contract that was traded even after that has cascaded.
    held: Dict[str, Tuple[Contract, int]] = {}
    period: Optional[Period] = None

    def binds(self, sender: str, terms: Terms, contract: Contract) -> bool:
        """A colleague's order gives a trader no way round a limit, nor the reverse."""
        rest = terms.mifid.client_id, contract.product
        return self.limit.covers(sender, *rest) or self.limit.covers(terms.user, *rest)

    def end_of(self, period: Period) -> datetime:
        return period.began + timedelta(minutes=self.limit.period_minutes)

    def period_at(self, now: datetime) -> Period:
        return self.period if self.period and now < self.end_of(self.period) else Period(now)

    def count(self, now: datetime, contract: Contract, price: int, added: int) -> None:
        period = self.period = self.period_at(now)
        period.volume += added * contract.hours
        period.value += added * contract.hours * price
        period.prices.setdefault(contract.name, price)

    def hold(self, now: datetime, contract: Contract, quantity: int) -> None:
        _, before = self.held.get(contract.name, (contract, 0))
        self.held[contract.name] = contract, before + quantity
        self.held = {
            name: (each, net)
            for name, (each, net) in self.held.items()
            if net and each.last_day >= now.date()
        }
