"""What was understood from a price file. This class is public."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.api.commands import SetSettlementPrices, SetSpotPrices


class PriceFile(Struct, frozen=True, kw_only=True):
    """Prices in EUR/MWh. The operator applies them by sending `command`."""

    kind: Literal["daily_report", "price_table", "entsoe", "hupx", "power_table", "ceegex"]
    # A daily report's trading day.
    day: Optional[date] = None
    settlement: Dict[str, Decimal] = {}
    # Day-ahead power by the hour's start in UTC; four quarter hours give their mean.
    power: Dict[datetime, Decimal] = {}
    gas: Dict[date, Decimal] = {}
    # The contracts, hours or days that the file names without a price.
    unpriced: Tuple[str, ...] = ()

    @property
    def command(self) -> SetSettlementPrices | SetSpotPrices:
        if self.settlement:
            return SetSettlementPrices(prices=self.settlement)
        return SetSpotPrices(power=self.power, gas=self.gas)
