"""What the exchange remembers of a market maker whose agreement is judged."""

from __future__ import annotations

from datetime import date, datetime
from typing import Dict, List, Tuple

from msgspec import Struct

from hudex_engine.core.market_making.events import QuotesRequested
from hudex_engine.model.members import MakerScheme


class Maker(Struct):
    scheme: MakerScheme
    # Nothing before this instant, or up to this trade, is held for or against it.
    since: datetime
    after_trade: int
    requests: List[QuotesRequested] = []
    # By contract: the day of its latest trades, their MWh, and their fees in cents.
    traded: Dict[str, Tuple[date, int, int]] = {}

    def traded_on(self, day: date, contract: str) -> tuple[int, int]:
        latest, volume, fees = self.traded.get(contract, (day, 0, 0))
        return (volume, fees) if latest == day else (0, 0)

    def count(self, day: date, contract: str, volume: int, fee: int) -> None:
        before = self.traded_on(day, contract)
        self.traded = {name: each for name, each in self.traded.items() if each[0] == day}
        self.traded[contract] = day, before[0] + volume, before[1] + fee
