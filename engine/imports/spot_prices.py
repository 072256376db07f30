"""Reads day-ahead prices: ENTSO-E's export, HUPX's weekly export and CEEGEX's reference prices."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

from engine.imports import cells
from engine.imports.price_file import PriceFile
from engine.imports.tables import Row, TableError
from engine.model.times import BUDAPEST, ONE_DAY, at_local, local, stamp

_HOUR, _QUARTER = timedelta(hours=1), timedelta(minutes=15)
_MOMENT = r"(\d[\d./\- ]{6,11}?\.?)[ T](\d\d?):(\d\d)(?::00)?(?: ?\((CES?T|UTC)\))?"
_INTERVAL = re.compile(f"{_MOMENT} ?[-–] ?{_MOMENT}", re.IGNORECASE)
_OFFSETS = {"CET": 1, "CEST": 2, "UTC": 0}
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def read_entsoe(rows: Sequence[Row], place: int) -> PriceFile | None:
    header = rows[place]
    times, prices = cells.column_of(header, ["mtu"]), cells.column_of(header, ["day ahead price"])
    if times is None or prices is None:
        return None
    cells.check_price_column(header, prices)
    zone = re.search(r"\((.*)\)", str(header.cell(times)).upper())
    if zone and zone[1] not in ("CET/CEST", "CET", "UTC"):
        raise TableError(f"its times are in {zone[1]}; export them in CET/CEST or UTC", header)
    _check_area(header, header.cells)
    area = cells.column_of(header, ["area"])
    quarters: dict[datetime, Decimal] = {}
    named: dict[datetime, None] = {}
    for row in cells.body(rows, place):
        if len(row.cells) == 1 and not _INTERVAL.search(str(row.cells[0])):
            continue  # A note.
        cells.check_width(row, header)
        if area is not None:
            _check_area(row, [f"BZN|{str(row.cell(area)).rpartition('|')[2] or 'HU'}"])
        price = cells.price(row, prices)
        for start in _quarters(row, times, bool(zone and zone[1] == "UTC"), named, price):
            cells.put(quarters, start, price, row, stamp(start))
            named[start] = None
    power, unpriced = {}, []
    for hour in sorted({start.replace(minute=0) for start in named}):
        parts = [
            quarters[start] for each in range(4) if (start := hour + each * _QUARTER) in quarters
        ]
        if len(parts) == 4:
            power[hour] = sum(parts, Decimal(0)) / 4
        else:
            unpriced.append(stamp(hour)[:-3])
    return PriceFile(kind="entsoe", power=power, unpriced=tuple(unpriced))


def _check_area(row: Row, candidates: Sequence[object]) -> None:
    for cell in map(str, candidates):
        if cell.upper().startswith("BZN|") and cell.upper()[4:] not in ("HU", "HUNGARY (HU)"):
            raise TableError(
                f"these are the prices of {cells.shown(cell[4:])}, not of Hungary", row
            )


def _quarters(
    row: Row, column: int, in_utc: bool, seen: dict[datetime, None], price: Decimal | None
) -> list[datetime]:
    found = _INTERVAL.fullmatch(str(row.cell(column)))
    first, last = (found and cells.day(found[group], row, True) for group in (1, 5))
    if (
        not (found and first and last)
        or int(found[2]) > 23
        or int(found[3]) % 15
        or int(found[3]) > 45
    ):
        example = "01/01/2024 00:00:00 - 01/01/2024 01:00:00"
        raise TableError(f"{cells.shown(row.cell(column))} is not a period like {example}", row)
    wall = datetime(first.year, first.month, first.day, int(found[2]), int(found[3]))
    minutes = (
        (last - first).days * 1440 + (int(found[6]) - wall.hour) * 60 + int(found[7]) - wall.minute
    )
    if found[4] and found[8]:
        minutes -= 60 * (_OFFSETS[found[8].upper()] - _OFFSETS[found[4].upper()])
    if minutes not in (15, 30, 60):
        raise TableError("a period must last 15, 30 or 60 minutes", row)
    if found[4] or in_utc:
        start = wall.replace(tzinfo=timezone.utc) - _OFFSETS[(found[4] or "UTC").upper()] * _HOUR
    else:
        start, later = (
            wall.replace(tzinfo=BUDAPEST, fold=fold).astimezone(timezone.utc) for fold in (0, 1)
        )
        if local(start).replace(tzinfo=None) != wall:
            if price is None:
                return []
            raise TableError("this time does not exist in Budapest: the clocks skip it", row)
        # In the repeated autumn hour, the end's mark tells which it is, or else the rows' order.
        if (found[8] or "").upper() == "CET" or (not found[8] and start in seen):
            start = later
    return [start + each * _QUARTER for each in range(minutes // 15)]


def read_hupx(rows: Sequence[Row], place: int) -> PriceFile | None:
    header = rows[place]
    labels = cells.column_of(header, ["hours", "hour"])
    if labels is None or not any(
        "eur/mwh" in str(r.cell(labels + 1)).lower() for r in rows[place + 1 :]
    ):
        return None
    dated = cells.title_day(rows[:place])
    days = {
        column: _column_day(header, column, dated)
        for column in range(labels + 2, len(header.cells))
    }
    by_day: defaultdict[date, dict[tuple[int, str], Decimal]] = defaultdict(dict)
    label = ""
    for row in rows[place + 1 :]:
        # The hour's cell may be merged with that of the volume row.
        label = str(row.cell(labels)) or label
        if "eur/mwh" not in str(row.cell(labels + 1)).lower():
            continue
        found = re.fullmatch(r"H ?(\d\d?) ?([AB]?)", label.upper())
        if not found or not 1 <= int(found[1]) <= 25:
            raise TableError(f"{cells.shown(label)} is not an hour from H1 to H25", row)
        cells.check_width(row, header)
        for column, day in days.items():
            hour = int(found[1]), found[2]
            cells.put(by_day[day], hour, cells.price(row, column), row, f"{label} of {day}")
    power, unpriced = {}, []
    for day, prices in sorted(by_day.items()):
        hours = (at_local(day + ONE_DAY) - at_local(day)) // _HOUR
        if len(prices) == hours and (hours != 24 or max(prices)[0] == 24):
            numbered = {number: prices[hour] for number, hour in enumerate(sorted(prices), 1)}
        elif not prices or (hours == 24 and all(n <= 24 and not half for n, half in prices)):
            numbered = {number: price for (number, _), price in prices.items()}
        else:
            raise TableError(f"{day} has {hours} hours, but {len(prices)} prices", header)
        power.update(
            {at_local(day) + (number - 1) * _HOUR: each for number, each in numbered.items()}
        )
        unpriced += [f"{day} H{number}" for number in range(1, hours + 1) if number not in numbered]
    return PriceFile(kind="hupx", power=power, unpriced=tuple(unpriced))


def _column_day(header: Row, column: int, dated: date | None) -> date:
    """A heading like "Tue 20/07" has no year. It is the one that puts it near the file's date."""
    cell = header.cell(column)
    found = re.fullmatch(r"([a-z]{3})[a-z]*\.?,? (\d\d?)[./](\d\d?)\.?", str(cell).lower())
    if not found:
        if whole := cells.day(cell, header, cells.day_first(header.cells)):
            return whole
        raise TableError(f'{cells.shown(cell)} is not a day like "Tue 20/07"', header)
    if dated is None:
        raise TableError("the days have no year; put the export's date in a row above", header)
    for day in (dated + ONE_DAY * ahead for ahead in range(-31, 32)):
        if (_WEEKDAYS[day.weekday()], day.day, day.month) == (
            found[1],
            int(found[2]),
            int(found[3]),
        ):
            return day
    raise TableError(
        f"{cells.shown(cell)} is no day within a month of the date above, {dated}", header
    )


def read_ceegex(rows: Sequence[Row], place: int) -> PriceFile | None:
    header = rows[place]
    days = cells.column_of(header, ["gasday", "gas day", "gaznap"])
    prices = cells.column_of(header, ["reference price", "referenciaar", "referencia ar"])
    if days is None or prices is None:
        return None
    cells.check_price_column(header, prices)
    body = cells.body(rows, place)
    starts_with_day = cells.day_first(row.cell(days) for row in body)
    gas: dict[date, Decimal] = {}
    named = []
    for row in body:
        day = cells.day(row.cell(days), row, starts_with_day)
        if day is None and len(row.cells) <= days + 1:
            continue  # A note.
        if day is None:
            raise TableError(f"{cells.shown(row.cell(days))} is not a date like 2021-07-19", row)
        cells.check_width(row, header)
        cells.put(gas, day, cells.price(row, prices), row, f"gas day {day}")
        named.append(day)
    unpriced = tuple(str(day) for day in named if day not in gas)
    return PriceFile(kind="ceegex", gas=dict(sorted(gas.items())), unpriced=unpriced)
