"""Reads the past day-ahead power prices that a simulated market is to follow."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from decimal import Decimal
from pathlib import Path
from statistics import mean

from hudex_engine.imports import cells
from hudex_engine.imports.prices import headings_of, read_sheets
from hudex_engine.imports.spot_prices import dated_rows
from hudex_engine.imports.statements import Sheet, sheets_of
from hudex_engine.imports.tables import TableError, importing, readings
from hudex_engine.model.times import hours_of_day, local_day
from hudex_engine.wording import sentence

_LEAST_DAYS = 7


def read_history(path: Path) -> dict[date, tuple[Decimal, ...]]:
    """Each day's hours, or its mean alone, in EUR/MWh. Raises BadFileError with row and cause."""
    with importing(path):
        for book in readings(path):
            sheets = sheets_of([cells.without_totals(rows) for rows in book])
            if (days := _hourly(sheets) or _daily(sheets)) is not None:
                break
        else:
            raise TableError(
                sentence(
                    "it has no day-ahead power prices. A history is ENTSO-E's or HUPX's export, or"
                    ' a table with the columns "Date" and "Price", such as Ember\'s daily one'
                )
            )
        if len(days) < _LEAST_DAYS:
            raise TableError(
                sentence(
                    "a history needs the prices of at least {least} whole days, and it has {count}",
                    least=_LEAST_DAYS,
                    count=len(days),
                )
            )
    return dict(sorted(days.items()))


def _hourly(sheets: list[Sheet]) -> dict[date, tuple[Decimal, ...]] | None:
    found = read_sheets(sheets)
    if not (found and found.power):
        return None
    days = defaultdict(list)
    for start, price in sorted(found.power.items()):
        days[local_day(start)].append(price)
    # A day that lacks an hour or two, as at the ends of a file in UTC, still gives a fair mean.
    return {
        day: tuple(hours) if len(hours) == len(hours_of_day(day)) else (mean(hours),)
        for day, hours in days.items()
        if len(hours) >= len(hours_of_day(day)) - 2
    }


def _daily(sheets: list[Sheet]) -> dict[date, tuple[Decimal, ...]] | None:
    means: dict[date, Decimal] = {}
    is_found = False
    for sheet in sheets:
        for place in headings_of(sheet):
            days, prices = (cells.find(sheet.rows[place], each) for each in ("date", "power_price"))
            if days is not None and prices is not None:
                for day, row in dated_rows(sheet, place, days, prices):
                    cells.put(means, day, cells.price(row, prices), row, str(day))
                is_found = True
                break
    return {day: (price,) for day, price in means.items()} if is_found else None
