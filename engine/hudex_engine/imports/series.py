"""Reads a figure for each hour or quarter hour, one to a row: a day-ahead price, or a load."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from math import gcd
from typing import Callable, NamedTuple, Optional

from hudex_engine.imports import cells
from hudex_engine.imports.statements import UTC, Sheet
from hudex_engine.imports.tables import Row, TableError
from hudex_engine.model.times import BUDAPEST, ONE_DAY, at_local, local, stamp
from hudex_engine.wording import sentence

_MINUTE, QUARTER = timedelta(minutes=1), timedelta(minutes=15)
_CLOCK = r"(\d\d?):(\d\d)(?::00(?:\.0+)?)?(?: ?\(?(CES?T|UTC|GMT|Z|OFFSET)\)?)?"
_MOMENT = r"(?:(\d[\d./\- ]{3,11}?\.?)[ T])?" + _CLOCK
# In a period, a minus sign is the dash.
_PERIOD = re.compile(
    " ?[-–] ?".join([_MOMENT.replace("OFFSET", r"\+\d\d:?\d\d")] * 2), re.IGNORECASE | re.ASCII
)
_START = re.compile(
    r"(.{5,20}?)[ T]" + _CLOCK.replace("OFFSET", r"[+-]\d\d:?\d\d"), re.IGNORECASE | re.ASCII
)
_TWELVE_HOURS = re.compile(r"\b(0?[1-9]|1[0-2])(:\d\d(?::00)?) ?([AP])M$", re.IGNORECASE)
# A time of day, or a period that starts with one.
_TIME_OF_DAY = re.compile(r"(\d\d?:\d\d(?::00)?(?: ?[AP]M)?)(?: ?[-–] ?\d\d?:\d\d(?::00)?)?")
_OFFSETS = {"CET": 60, "CEST": 120, "UTC": 0, "GMT": 0, "Z": 0}
_MOST_HEADING_ROWS = 3


# A row's value, given the minutes of its period.
Reader = Callable[[Row, int], Optional[Decimal]]


class Measure(NamedTuple):
    """What the figures are."""

    # Their column in a heading.
    find: Callable[[Row], int | None]
    # Refuses what the file wrongly says of them, and returns its time zone.
    check: Callable[..., str]
    # Given the sheet, the heading's place and the column.
    reader: Callable[[Sheet, int, int], Reader]
    # Why one figure a day will not do.
    daily: str


class Quarters:
    """Gathers values by the quarter hour, in UTC."""

    def __init__(self) -> None:
        self.values: dict[datetime, Decimal] = {}
        # The row that names each quarter hour, with or without a value.
        self.rows: dict[datetime, Row] = {}

    def add(self, start: datetime, minutes: int, value: Decimal | None, row: Row) -> None:
        for quarter in (start + each * QUARTER for each in range(minutes // 15)):
            cells.put(self.values, quarter, value, row, stamp(quarter))
            self.rows[quarter] = row

    def add_wall_time(
        self, wall: datetime, minutes: int, value: Decimal | None, row: Row, end_mark: str = ""
    ) -> None:
        start, later = (
            wall.replace(tzinfo=BUDAPEST, fold=fold).astimezone(timezone.utc) for fold in (0, 1)
        )
        if local(start).replace(tzinfo=None) == wall:
            # In the repeated autumn hour, the end's mark tells which it is, or else the order.
            is_later = end_mark == "CET" or (not end_mark and start in self.rows)
            self.add(later if is_later else start, minutes, value, row)
        elif value is not None:
            raise TableError(
                sentence("this time does not exist in Budapest: the clocks skip it"), row
            )


def read_periods(sheet: Sheet, place: int, measure: Measure) -> Quarters | None:
    """ENTSO-E's. Its workbooks spread the heading over rows, and the old one has a row per date."""
    rows = sheet.rows
    times = cells.find(rows[place], "period")
    if times is None:
        return None
    for last in range(place, min(place + _MOST_HEADING_ROWS, len(rows))):
        if (values := measure.find(rows[last])) is not None:
            break
    else:
        return None
    if last + 1 < len(rows) and cells.is_units(rows[last + 1]):
        headings = rows[place : last + 2]
    else:
        headings = rows[place : last + 1]
    zone = measure.check(sheet, place, times, [values], depth=len(headings), timed=True)
    cells.check_single(rows[last], values)
    value = measure.reader(sheet, last, values)
    widest, repeats = max(headings, key=lambda row: len(row.cells)), [r.cells for r in headings]
    quarters, dated = Quarters(), next(filter(None, map(_date_row, rows[:place][::-1])), None)
    for row in rows[place + len(headings) :]:
        if len(row.cells) == 1 and not _PERIOD.search(str(row.cells[0])[:200]):
            dated = _date_row(row) or dated
        elif row.cells not in repeats:
            cells.check_width(row, widest)
            _add_period(quarters, row, times, value, zone, dated)
    return quarters


def _date_row(row: Row) -> date | None:
    """The date that a row starts with."""
    found = re.match(r"\d{1,4}[-./] ?\d\d?[-./] ?\d{1,4}", str(row.cell(0)))
    return cells.day(found[0], row, True) if found else None


def _add_period(
    quarters: Quarters, row: Row, column: int, value: Reader, zone: str, dated: date | None
) -> None:
    found = _PERIOD.fullmatch(str(row.cell(column)))
    parts = found.groups("") if found else ("",) * 8
    first, last = (cells.day(parts[each], row, True) if parts[each] else dated for each in (0, 4))
    wall = _wall_time(first, *parts[1:3]) if found else None
    if not (wall and last):
        example = "01/01/2024 00:00:00 - 01/01/2024 01:00:00"
        raise TableError(
            sentence(
                "{cell} is not a period like {example}",
                cell=cells.shown(row.cell(column)),
                example=example,
            ),
            row,
        )
    mark, end_mark = parts[3].upper(), parts[7].upper()
    minutes = (int(parts[5]) - wall.hour) * 60 + int(parts[6]) - wall.minute
    minutes = minutes + (last - wall.date()).days * 1440 if parts[4] else minutes % 1440
    if mark and end_mark:
        minutes -= _offset(end_mark) - _offset(mark)
    if minutes not in (15, 30, 60):
        raise TableError(sentence("a period must last 15, 30 or 60 minutes"), row)
    if end_mark not in ("", "CET", "CEST"):
        mark = mark or end_mark
    if mark or (zone == UTC and not end_mark):
        quarters.add(_instant(wall, mark), minutes, value(row, minutes), row)
    else:
        quarters.add_wall_time(wall, minutes, value(row, minutes), row, end_mark)


def _wall_time(day: date | None, hour: str, minute: str) -> datetime | None:
    if day and (hour, minute) == ("24", "00"):
        return datetime.combine(day + ONE_DAY, time())
    is_quarter = day and int(hour) < 24 and int(minute) in (0, 15, 30, 45)
    return datetime.combine(day, time(int(hour), int(minute))) if day and is_quarter else None


def _offset(mark: str) -> int:
    """Minutes ahead of UTC."""
    if mark in _OFFSETS:
        return _OFFSETS[mark]
    return (int(mark[1:3]) * 60 + int(mark[-2:])) * (-1 if mark[0] == "-" else 1)


def _instant(wall: datetime, mark: str) -> datetime:
    return wall.replace(tzinfo=timezone.utc) - _offset(mark or UTC) * _MINUTE


def _moment(row: Row, column: int, starts_with_day: bool | None) -> tuple[datetime, str] | None:
    """A time as it is written, with the zone or offset that follows it."""
    cell = row.cell(column)
    if isinstance(cell, datetime):
        # A spreadsheet's sums of hours miss by a fraction of a second.
        cell = (min(cell, datetime.max - _MINUTE) + timedelta(seconds=0.5)).replace(microsecond=0)
    found = _START.fullmatch(_TWELVE_HOURS.sub(_in_24_hours, str(cell)[:200]))
    if not found:
        return None
    wall = _wall_time(cells.day(found[1], row, starts_with_day), found[2], found[3])
    return (wall, (found[4] or "").upper()) if wall else None


def _in_24_hours(found: re.Match[str]) -> str:
    return f"{int(found[1]) % 12 + 12 * (found[3].upper() == 'P')}{found[2]}"


def _filled_rows(rows: Sequence[Row], place: int) -> list[Row]:
    body = [row for row in cells.body(rows, place) if len(row.cells) > 1 or _is_dated(row)]
    for row in body:
        cells.check_width(row, rows[place])
    return body


def _is_dated(row: Row) -> bool:
    """Otherwise a row of one cell is a note."""
    return cells.is_time(row.cell(0))


def _with_whole_times(sheet: Sheet, place: int, times: int) -> Sheet:
    """Where the date and the time of day stand in two columns, the second gets both."""
    days = cells.find(sheet.rows[place], "date")
    if days is None or days == times:
        return sheet
    rows = list(sheet.rows)
    for number, row in enumerate(rows[place + 1 :], place + 1):
        if clock := _TIME_OF_DAY.fullmatch(str(row.cell(times))):
            day = row.cell(days)
            whole = f"{day.date() if isinstance(day, datetime) else day} {clock[1]}"
            rows[number] = row._replace(cells=(*row.cells[:times], whole, *row.cells[times + 1 :]))
    return sheet._replace(rows=rows)


def read_starts(sheet: Sheet, place: int, measure: Measure) -> Quarters | None:
    """Ember's, and any table of starting times and prices."""
    header = sheet.rows[place]
    times, values = cells.find(header, "start"), measure.find(header)
    if times is None or values is None or cells.find(header, "contract") is not None:
        return None
    return _by_start(sheet, place, measure, times, values)


def _by_start(sheet: Sheet, place: int, measure: Measure, times: int, values: int) -> Quarters:
    sheet, header = _with_whole_times(sheet, place, times), sheet.rows[place]
    zone = measure.check(sheet, place, times, [values], timed=True)
    cells.check_single(header, values)
    value = measure.reader(sheet, place, values)
    body, starts = _filled_rows(sheet.rows, place), []
    starts_with_day = cells.day_first(row.cell(times) for row in body)
    # The market went from hours to quarter hours, so each day has a step of its own.
    steps: defaultdict[date, int] = defaultdict(lambda: 60)
    for row in body:
        moment = _moment(row, times, starts_with_day)
        if moment is None:
            cause = sentence(
                "{cell} is not a time like 2021-07-19 13:00", cell=cells.shown(row.cell(times))
            )
            raise TableError(cause, row)
        wall, mark = moment
        start = _instant(wall, mark) if mark or zone == UTC else None
        day = (local(start) if start else wall).date()
        steps[day] = gcd(steps[day], wall.minute)
        starts.append((row, wall, start, day))
    if len(steps) > 1 and len(steps) == len(starts):
        raise TableError(measure.daily)
    quarters = Quarters()
    for row, wall, start, day in starts:
        if start:
            quarters.add(start, steps[day], value(row, steps[day]), row)
        else:
            quarters.add_wall_time(wall, steps[day], value(row, steps[day]), row)
    return quarters


def read_numbered(sheet: Sheet, place: int, measure: Measure) -> Quarters | None:
    """HUPX Labs', which numbers each delivery day's hours or quarter hours from 1."""
    return _by_number(sheet, place, measure, cells.find(sheet.rows[place], "delivery_day"))


def _by_number(sheet: Sheet, place: int, measure: Measure, days: int | None) -> Quarters | None:
    header = sheet.rows[place]
    values = measure.find(header)
    numbers, minutes = cells.find(header, "quarter_hour"), 15
    if numbers is None:
        numbers, minutes = cells.find(header, "hour"), 60
    if days is None or values is None or numbers is None:
        return None
    check_numbered(measure.check(sheet, place, numbers, [values], timed=True))
    check_numbered(measure.check(sheet, place, days, [values], timed=True))
    cells.check_single(header, values)
    value = measure.reader(sheet, place, values)
    body, quarters, step = _filled_rows(sheet.rows, place), Quarters(), minutes * _MINUTE
    starts_with_day = cells.day_first(row.cell(days) for row in body)
    highest: dict[date, int] = {}
    for row in body:
        day = _delivery_day(row, days, starts_with_day)
        most = (at_local(day + ONE_DAY) - at_local(day)) // step
        found = re.fullmatch(r"(?i)(?:Q?H ?)?([0-9]{1,3})(?:[.,]0+)?", str(row.cell(numbers)))
        if not found or not 1 <= int(found[1]) <= most:
            cause = sentence(
                "{cell} is not a period of {day}, from 1 to {most}",
                cell=cells.shown(row.cell(numbers)),
                day=day,
                most=most,
            )
            raise TableError(cause, row)
        highest[day] = max(highest.get(day, 0), int(found[1]))
        quarters.add(at_local(day) + (int(found[1]) - 1) * step, minutes, value(row, minutes), row)
    for day, number in highest.items():
        if number * step == ONE_DAY < at_local(day + ONE_DAY) - at_local(day):
            raise TableError(sentence("{day} has 25 hours, but its rows end after 24", day=day))
    return quarters


def read_homemade(sheet: Sheet, place: int, measure: Measure) -> Quarters | None:
    """Times under any heading, such as "Date" or "From", or dates with hours from 0 or from 1."""
    header = sheet.rows[place]
    if (values := measure.find(header)) is None or not (body := cells.body(sheet.rows, place)):
        return None
    for column, title in enumerate(header.cells):
        if title != "" and column != values and _has_times(body, column):
            return _by_start(sheet, place, measure, column, values)
    days, hours = cells.find(header, "date"), cells.find(header, "hour")
    if days is not None and hours is not None and _counts_from_zero(body, hours):
        rows = [*sheet.rows[: place + 1], *(_on_the_hour(row, hours) for row in body)]
        return _by_start(sheet._replace(rows=rows), place, measure, hours, values)
    return _by_number(sheet, place, measure, days)


def _has_times(body: Sequence[Row], column: int) -> bool:
    """A workbook's plain dates all have a time too, but it is the same one."""
    found = [re.search(r"\d:\d\d", str(row.cell(column))[:200]) for row in body[:24]]
    return bool(found[0]) and len({each[0] for each in found if each}) > 1


def _counts_from_zero(body: Sequence[Row], column: int) -> bool:
    hours = {_whole_hour(row, column) for row in body}
    return 0 in hours and 24 not in hours


def _whole_hour(row: Row, column: int) -> int | None:
    found = re.fullmatch(r"([0-9]{1,2})(?:[.,]0+)?", str(row.cell(column)))
    return int(found[1]) if found else None


def _on_the_hour(row: Row, column: int) -> Row:
    if (hour := _whole_hour(row, column)) is None:
        return row
    return row._replace(cells=(*row.cells[:column], f"{hour}:00", *row.cells[column + 1 :]))


def check_numbered(zone: str) -> None:
    if zone == UTC:
        raise TableError(
            sentence("it says UTC, but numbered hours count from midnight in Budapest")
        )


def _delivery_day(row: Row, column: int, starts_with_day: bool | None) -> date:
    """It may be written as its midnight, and HUPX Labs puts a Z after that in any season."""
    wall, mark = _moment(row, column, starts_with_day) or (None, "")
    if wall and mark and wall.time() != time():
        wall = local(_instant(wall, mark))
    day = wall.date() if wall else cells.day(row.cell(column), row, starts_with_day)
    if day is None or (wall and wall.time() != time()):
        raise cells.not_a_date(row, column)
    return day
