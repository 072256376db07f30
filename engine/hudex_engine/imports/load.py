"""Reads an hourly or quarter-hourly load into the mean MW of each month's peak and other hours."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from pathlib import Path

from hudex_engine.imports import cells, series, statements
from hudex_engine.imports.prices import headings_of
from hudex_engine.imports.series import QUARTER, Measure, Quarters
from hudex_engine.imports.statements import Sheet, sheets_of
from hudex_engine.imports.tables import Row, TableError, importing, readings
from hudex_engine.imports.words import words
from hudex_engine.model import periods
from hudex_engine.model.calendar import SATURDAY
from hudex_engine.model.contracts import delivery_hours
from hudex_engine.model.hedging import MOST_MONTHS, MonthLoad
from hudex_engine.model.rulebook import DeliveryRules, Rulebook
from hudex_engine.model.times import local, stamp
from hudex_engine.wording import sentence

_UNIT = re.compile(r"(?<![a-z/])([kmg])w(h?)(?![a-z])", re.IGNORECASE)
_IN_MW = {"k": Decimal("0.001"), "m": Decimal(1), "g": Decimal(1000)}
_THREE_DECIMALS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_LARGEST_MW, _WATT = 100_000, Decimal("0.000001")


def read_load_file(path: str | Path, rules: Rulebook) -> tuple[MonthLoad, ...]:
    """Read a load from an xlsx or CSV file. Raises BadFileError with the row and the cause.

    The rulebook, from DescribeRules, says which hours are peak. Hours outside the file count as 0.
    """
    path = Path(path)
    with importing(path):
        for book in readings(path):
            sheets = sheets_of([cells.without_totals(rows) for rows in book])
            found = [each for each in map(_read_sheet, sheets) if each]
            if found:
                return _by_month(_whole(found), rules.delivery)
        raise TableError(
            sentence(
                'it has no heading that this program knows. A load needs a column such as "Time",'
                ' and one such as "Load (MW)" or "Consumption (kWh)"'
            )
        )


def _read_sheet(sheet: Sheet) -> Quarters | None:
    for place in headings_of(sheet):
        for read in (series.read_periods, series.read_numbered, series.read_starts):
            if found := read(sheet, place, _LOAD):
                return found
    for place in headings_of(sheet):
        if found := series.read_homemade(sheet, place, _LOAD):
            return found
    return None


def _find(header: Row) -> int | None:
    """The actual load comes before a forecast of it. A column may be named by its unit alone."""
    titles = [cells.heading(_UNIT.sub(" ", str(each)[:200])) for each in header.cells]
    for name in words()["headings"]["load"]:
        if name in titles:
            return titles.index(name)
    with_unit = [n for n, each in enumerate(header.cells) if _UNIT.search(str(each)[:200])]
    return with_unit[0] if len(with_unit) == 1 else None


def _reader(sheet: Sheet, place: int, column: int) -> Callable[[Row, int], Decimal | None]:
    """Gives a row's MW. Energy is spread over its period."""
    header, body = sheet.rows[place], sheet.rows[place + 1 :]
    beside = (str(row.cell(column)) for row in sheet.rows[place : place + 3])
    unit = next(filter(None, (_UNIT.search(text[:200]) for text in beside)), None)
    if unit is None:
        cause = sentence(
            "add the unit to the heading {title}: MW, kW, MWh or kWh",
            title=cells.shown(header.cell(column)),
        )
        raise TableError(cause, header)
    # "4,607" alone could be either, but a column in which every number has a fraction is not whole.
    texts = [text for row in body if re.match(r"[-+]?\d", text := str(row.cell(column)))]
    fractions = [each for each in texts if re.search(r"\d[.,]\d", each)]
    has_decimals = len(fractions) == len(texts) or not all(
        map(_THREE_DECIMALS.fullmatch, fractions)
    )

    def megawatts(row: Row, minutes: int) -> Decimal | None:
        value = cells.number(row, column, has_decimals=has_decimals)
        if value is None:
            return None
        value *= _IN_MW[unit[1].lower()] * (Decimal(60) / minutes if unit[2] else 1)
        if abs(value) > _LARGEST_MW:
            raise TableError(sentence("a load can be at most {most} MW", most=_LARGEST_MW), row)
        return value

    return megawatts


_LOAD = Measure(
    find=_find,
    check=partial(statements.check, subjects=["zone"]),
    reader=_reader,
    daily=sentence("it has one figure a day, and a load needs one for each hour or quarter hour"),
)


def _whole(sheets: Sequence[Quarters]) -> dict[datetime, Decimal]:
    """Without a gap. Empty rows at the end are hours that had not come when it was exported."""
    values: dict[datetime, Decimal] = {}
    rows: dict[datetime, Row] = {}
    for quarters in sheets:
        rows.update(quarters.rows)
        for start, value in quarters.values.items():
            cells.put(values, start, value, quarters.rows[start], stamp(start))
    if not values:
        raise TableError(sentence("it has the right headings, but no load"))
    starts = sorted(values)
    for start, after in zip([min(rows) - QUARTER, *starts], starts):
        if (missing := start + QUARTER) != after:
            cause = sentence("the load from {start} is missing", start=stamp(missing)[:-3])
            raise TableError(cause, rows.get(missing, rows[after]))
    # Meters stamp a period with its end, so their file runs from one period past a midnight.
    step = QUARTER * sum(rows[each] is rows[starts[0]] for each in starts[:4])
    last = next(each for each in starts[-4:] if rows[each] is rows[starts[-1]])
    if local(starts[0] - step).time() == local(last).time() == time():
        return {start - step: value for start, value in values.items() if start < last + step}
    return values


def _by_month(values: dict[datetime, Decimal], rules: DeliveryRules) -> tuple[MonthLoad, ...]:
    energy: defaultdict[date, list[Decimal]] = defaultdict(lambda: [Decimal(0), Decimal(0)])
    for start, megawatts in values.items():
        at = local(start)
        is_peak = (
            at.weekday() < SATURDAY and rules.peak_starts_hour <= at.hour < rules.peak_ends_hour
        )
        energy[at.date().replace(day=1)][not is_peak] += megawatts / 4
    if len(energy) > MOST_MONTHS:
        raise TableError(sentence("a load can have at most {most} months", most=MOST_MONTHS))
    months = []
    for month, (peak, off_peak) in sorted(energy.items()):
        last = periods.last_day("month", month)
        hours, peak_hours = (delivery_hours(rules, each, month, last) for each in ("base", "peak"))
        means = peak / peak_hours, off_peak / (hours - peak_hours)
        months.append(MonthLoad(month, *(each.quantize(_WATT) for each in means)))
    return tuple(months)
