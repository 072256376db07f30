"""Reads HUPX's weekly export, which has a column for each day, and CEEGEX's reference prices."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from hudex_engine.imports import cells, statements
from hudex_engine.imports.price_file import PriceFile
from hudex_engine.imports.series import check_numbered
from hudex_engine.imports.statements import Sheet
from hudex_engine.imports.tables import Row, TableError
from hudex_engine.model.times import ONE_DAY, at_local
from hudex_engine.wording import sentence

_HOUR = timedelta(hours=1)
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def read_hupx(sheet: Sheet, place: int) -> PriceFile | None:
    rows, header = sheet.rows, sheet.rows[place]
    labels = cells.find(header, "hour")
    if labels is None or not any(_has_prices(row, labels) for row in rows[place + 1 :]):
        return None
    columns = range(labels + 2, len(header.cells))
    check_numbered(statements.check(sheet, place, labels, columns, timed=True))
    dated = cells.title_day(rows[:place])
    days = {column: _column_day(header, column, dated) for column in columns}
    by_day: defaultdict[date, dict[tuple[int, str], Decimal]] = defaultdict(dict)
    label = ""
    for row in rows[place + 1 :]:
        # The hour's cell may be merged with that of the volume row.
        label = str(row.cell(labels)) or label
        if not _has_prices(row, labels):
            continue
        found = re.fullmatch(r"H ?(\d\d?) ?([AB]?)", label.upper())
        if not found or not 1 <= int(found[1]) <= 25:
            raise TableError(
                sentence("{label} is not an hour from H1 to H25", label=cells.shown(label)), row
            )
        cells.check_width(row, header)
        for column, day in days.items():
            hour = int(found[1]), found[2]
            cells.put(
                by_day[day],
                hour,
                cells.price(row, column),
                row,
                sentence("{label} of {day}", label=label, day=day),
            )
    power, unpriced = {}, []
    for day, prices in sorted(by_day.items()):
        hours = (at_local(day + ONE_DAY) - at_local(day)) // _HOUR
        if len(prices) == hours and (hours != 24 or max(prices)[0] == 24):
            numbered = {number: prices[hour] for number, hour in enumerate(sorted(prices), 1)}
        elif not prices or (hours == 24 and all(n <= 24 and not half for n, half in prices)):
            numbered = {number: price for (number, _), price in prices.items()}
        else:
            raise TableError(
                sentence(
                    "{day} has {hours} hours, but {count} prices",
                    day=day,
                    hours=hours,
                    count=len(prices),
                ),
                header,
            )
        power.update(
            {at_local(day) + (number - 1) * _HOUR: each for number, each in numbered.items()}
        )
        unpriced += [f"{day} H{number}" for number in range(1, hours + 1) if number not in numbered]
    return PriceFile(kind="hupx", power=power, unpriced=tuple(unpriced))


def _has_prices(row: Row, labels: int) -> bool:
    """By its unit. The other rows have volumes."""
    return bool(re.search(r"/ ?[km]wh", str(row.cell(labels + 1)).lower()))


def _column_day(header: Row, column: int, dated: date | None) -> date:
    """A heading like "Tue 20/07" has no year. It is the one that puts it near the file's date."""
    cell = header.cell(column)
    found = re.fullmatch(r"([a-z]{3})[a-z]*\.?,? (\d\d?)[./](\d\d?)\.?", str(cell).lower())
    if not found:
        if whole := cells.day(cell, header, cells.day_first(header.cells)):
            return whole
        raise TableError(
            sentence('{cell} is not a day like "Tue 20/07"', cell=cells.shown(cell)), header
        )
    if dated is None:
        raise TableError(
            sentence("the days have no year; put the export's date in a row above"), header
        )
    for day in (dated + ONE_DAY * ahead for ahead in range(-31, 32)):
        if (_WEEKDAYS[day.weekday()], day.day, day.month) == (
            found[1],
            int(found[2]),
            int(found[3]),
        ):
            return day
    raise TableError(
        sentence(
            "{cell} is no day within a month of the date above, {dated}",
            cell=cells.shown(cell),
            dated=dated,
        ),
        header,
    )


def read_ceegex(sheet: Sheet, place: int) -> PriceFile | None:
    header = sheet.rows[place]
    days, prices = cells.find(header, "gas_day"), cells.find(header, "reference_price")
    if days is None or prices is None:
        return None
    gas: dict[date, Decimal] = {}
    named = []
    for day, row in dated_rows(sheet, place, days, prices):
        cells.put(gas, day, cells.price(row, prices), row, sentence("gas day {day}", day=day))
        named.append(day)
    unpriced = tuple(str(day) for day in named if day not in gas)
    return PriceFile(kind="ceegex", gas=dict(sorted(gas.items())), unpriced=unpriced)


def dated_rows(sheet: Sheet, place: int, days: int, prices: int) -> Iterator[tuple[date, Row]]:
    """The rows of a table that has one price a day."""
    header = sheet.rows[place]
    statements.check(sheet, place, days, [prices])
    cells.check_single(header, prices)
    body = cells.body(sheet.rows, place)
    starts_with_day = cells.day_first(row.cell(days) for row in body)
    for row in body:
        day = cells.day(row.cell(days), row, starts_with_day)
        if day is None and len(row.cells) <= days + 1:
            continue  # A note.
        if day is None:
            raise cells.not_a_date(row, days)
        cells.check_width(row, header)
        yield day, row
