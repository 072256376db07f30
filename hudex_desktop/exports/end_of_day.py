"""What the public is told of each contract after the close (Market Rules III.11.4)."""

from __future__ import annotations

import csv
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from hudex_desktop.client import Client, MakeReports
from hudex_desktop.exports.reports import DayFiles

# Above them, a daily report has its title, its day and an empty line.
_HEADINGS_AT = 3
_PRICES = ("Daily best bid", "Daily best ask", "Settlement price")
_QUANTITIES = ("Exchange volume", "OTC volume", "Open interest")


class Result(NamedTuple):
    contract: str
    best_bid: Decimal | None
    best_ask: Decimal | None
    settlement: Decimal | None
    volume: int
    otc_volume: int
    open_interest: int


async def results_of(client: Client, day: date) -> list[Result]:
    """From the daily reports of the segments that have been settled. Raises HudexError."""
    segments = client.market.status.segments.items()
    settled = [name for name, each in segments if each.settled and each.settled >= day]
    if not settled:
        return []
    files = await DayFiles(client, MakeReports(day=day, kinds=("daily",))).make()
    found: list[Result] = []
    for segment in settled:
        if (name := f"{day}_daily-{segment}.csv") in files.names:
            lines = (await files.fetch(name)).decode("utf-8-sig").splitlines()
            found += map(_result, csv.DictReader(lines[_HEADINGS_AT:]))
    return found


def _result(row: dict[str, str]) -> Result:
    prices = (row[f"{each} (EUR/MWh)"] for each in _PRICES)
    bid, ask, settlement = (Decimal(each) if each else None for each in prices)
    volume, otc, interest = (int(row[f"{each} (MW)"]) for each in _QUANTITIES)
    return Result(row["Contract"], bid, ask, settlement, volume, otc, interest)
