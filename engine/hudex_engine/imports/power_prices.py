"""Reads day-ahead power prices that come one to a row: ENTSO-E's, HUPX Labs' and Ember's."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from typing import Literal

from hudex_engine.imports import cells, series, statements
from hudex_engine.imports.price_file import PriceFile
from hudex_engine.imports.series import QUARTER, Measure, Quarters
from hudex_engine.imports.statements import Sheet
from hudex_engine.imports.tables import TableError
from hudex_engine.model.times import stamp
from hudex_engine.wording import sentence


def _reader(
    read: Callable[[Sheet, int, Measure], Quarters | None],
    heading: str,
    kind: Literal["entsoe", "hupx", "power_table"],
) -> Callable[[Sheet, int], PriceFile | None]:
    measure = Measure(
        find=lambda header: cells.find(header, heading),
        check=statements.check,
        reader=lambda sheet, place, column: lambda row, minutes: cells.price(row, column),
        daily=sentence("it has one price a day, and power needs a price for each hour"),
    )

    def read_prices(sheet: Sheet, place: int) -> PriceFile | None:
        quarters = read(sheet, place, measure)
        return _by_hour(quarters, kind) if quarters else None

    return read_prices


def _by_hour(quarters: Quarters, kind: Literal["entsoe", "hupx", "power_table"]) -> PriceFile:
    power, unpriced = {}, []
    for hour in sorted({start.replace(minute=0) for start in quarters.rows}):
        starts = (hour + each * QUARTER for each in range(4))
        parts = [quarters.values[start] for start in starts if start in quarters.values]
        if len(parts) == 4:
            power[hour] = sum(parts, Decimal(0)) / 4
        else:
            unpriced.append(stamp(hour)[:-3])
    if quarters.values and not power:
        raise TableError(sentence("no hour has a price for all four of its quarter hours"))
    return PriceFile(kind=kind, power=power, unpriced=tuple(unpriced))


read_periods = _reader(series.read_periods, "day_ahead_price", "entsoe")
read_numbered = _reader(series.read_numbered, "power_price", "hupx")
read_starts = _reader(series.read_starts, "power_price", "power_table")
