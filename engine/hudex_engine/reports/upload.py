"""Reads a position report as people save it. It finds every wrong row, and never guesses."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, get_args

from hudex_engine.core.regulatory.position_checks import MOST_LINES
from hudex_engine.imports import cells
from hudex_engine.imports.tables import Row, TableError, readings_of
from hudex_engine.model.instruments import contract_of
from hudex_engine.model.periods import contract_name, parse_name
from hudex_engine.model.reporting import MOST_UPLOAD_MEGABYTES, PositionLine, Venue
from hudex_engine.reports.positions import HEADINGS, NOTATION, TYPE
from hudex_engine.reports.upload_xml import is_xml, xml_rows
from hudex_engine.wording import grouped, sentence

TOO_LARGE = sentence(
    "it is over the limit of {most_upload_megabytes} MB",
    most_upload_megabytes=MOST_UPLOAD_MEGABYTES,
)
_MOST_TITLE_ROWS = 30
_ALSO_CALLED = {
    "day": "day,date,kereskedesi nap,datum",
    "holder": "holder,position holder id,pozicio tulajdonosa,tulajdonos",
    "quantity": "quantity,position quantity,netto mennyiseg,mennyiseg",
    "risk_reducing": "risk reducing indicator,hedging,kockazatcsokkento,fedezeti",
    "venue": "trading venue,trading venue identifier,helyszin,kereskedesi helyszin",
    "contract": "kontraktus",
    "status": "status",
    "notation": "notation of the position quantity,unit,egyseg,mertekegyseg",
}
_LOTS = "LOTS"
_UNITS = {"LOTS": _LOTS, "MW": _LOTS, "MWH": NOTATION}
_VENUES: dict[str, Venue] = {each: each for each in get_args(Venue)}
_NEEDED = ("day", "holder", "quantity", "venue", "risk_reducing")
_YES, _NO = (
    ("true", "igaz", "yes", "igen", "y", "i", "1"),
    ("false", "hamis", "no", "nem", "n", "0"),
)


class Problem(NamedTuple):
    row: Row | None
    cause: str


class Entry(NamedTuple):
    """`details` are those of the holder's fields that the file has. `unit` may be empty."""

    row: Row
    status: str
    reference: str
    entity: str
    line: PositionLine
    details: dict[str, Any]
    unit: str


class Upload(NamedTuple):
    day: date | None
    entries: list[Entry]
    problems: list[Problem]


def read_upload(name: str, data: bytes) -> Upload:
    try:
        if len(data) > MOST_UPLOAD_MEGABYTES * 2**20:
            raise TableError(TOO_LARGE)
        if is_xml(data):
            return _read(name, xml_rows(data), 0, {key: n for n, key in enumerate(HEADINGS)})
        return _read(name, *_table(data))
    except TableError as error:
        return Upload(None, [], [Problem(error.row, error.cause)])


def _table(data: bytes) -> tuple[list[Row], int, dict[str, int]]:
    for sheets in readings_of(data):
        found = [each for rows in sheets for each in _headers(rows)]
        if len(found) > 1:
            raise TableError(sentence("more than one sheet has a position report; keep one"))
        if found:
            return found[0]
    raise TableError(
        sentence('no row has the headings "Position holder" and "Net quantity" of the draft')
    )


def _headers(rows: list[Row]) -> Iterator[tuple[list[Row], int, dict[str, int]]]:
    for place, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        titles, columns = [cells.heading(each) for each in row.cells], {}
        for key, title in HEADINGS.items():
            names = cells.heading(title), *filter(None, _ALSO_CALLED.get(key, "").split(","))
            found = [column for column, each in enumerate(titles) if each in names]
            if found:
                columns[key] = found
        if "holder" in columns and "quantity" in columns:
            for key, found in columns.items():
                if len(found) > 1:
                    raise TableError(
                        sentence(
                            'two columns are called "{heading}"; keep one', heading=HEADINGS[key]
                        ),
                        row,
                    )
            for key in (*_NEEDED, "contract" if "contract" in columns else "isin"):
                if key not in columns:
                    raise TableError(
                        sentence('the column "{heading}" is missing', heading=HEADINGS[key]), row
                    )
            yield rows, place, {key: found[0] for key, found in columns.items()}
            return


def _read(name: str, rows: list[Row], place: int, columns: dict[str, int]) -> Upload:
    header = rows[place]
    # A row with only its first cell is a note, unless it is written with another separator.
    body = [
        row
        for row in cells.body(rows, place)
        if len(row.cells) > 1 or len(re.findall("[,;]", str(row.cell(0)))) >= len(_NEEDED)
    ]
    if len(body) > MOST_LINES:
        raise TableError(
            sentence("a report may have at most {most_lines} lines", most_lines=grouped(MOST_LINES))
        )
    in_name = re.search(r"20\d\d-\d\d-\d\d", name)
    named_day = cells.day(in_name[0], header) if in_name and not body else None
    order = cells.day_first(row.cell(columns["day"]) or "" for row in body)
    day, entries, problems = named_day, [], []
    for row in body:
        try:
            cells.check_width(row, header)
            given = {key: row.cell(n) for key, n in columns.items() if row.cell(n) is not None}
            found = _day(given.get("day", ""), row, order, in_name[0] if in_name else "")
            day = day or found
            if found != day:
                raise TableError(
                    sentence(
                        "it is for {found}, but an earlier row is for {day}", found=found, day=day
                    ),
                    row,
                )
            entries.append(_entry(row, given))
        except TableError as error:
            problems.append(Problem(row, error.cause))
    if any(each.unit == NOTATION for each in entries):
        # Taken for lots, such a row could be wrong a thousandfold.
        cause = sentence('"{heading}" is empty; write MWh or LOTS', heading=HEADINGS["notation"])
        problems += [Problem(each.row, cause) for each in entries if not each.unit]
        entries = [each for each in entries if each.unit]
    if day is None and not problems:
        raise TableError(sentence("it has no rows, and its name has no date like 2021-07-19"))
    return Upload(day, entries, problems)


def _day(cell: Any, row: Row, starts_with_day: bool | None, in_name: str) -> date:
    """Where 07/09/2021 could be either, the date in the file's name settles it."""
    for way in (True, False) if starts_with_day is None and in_name else ():
        try:
            if (found := cells.day(cell, row, way)) and str(found) == in_name:
                return found
        except TableError:
            continue
    found = cells.day(cell, row, starts_with_day)
    if found is None:
        raise TableError(
            sentence(
                "{cell} is not a trading day; write it like 2021-07-19", cell=cells.shown(cell)
            ),
            row,
        )
    return found


def _entry(row: Row, given: dict[str, Any]) -> Entry:
    def text(key: str) -> str:
        cell = given.get(key, "")
        plain = int(cell) if isinstance(cell, float) and cell.is_integer() else cell
        return unicodedata.normalize("NFC", str(plain))

    def code(key: str, *allowed: str) -> str:
        found = text(key).upper() or allowed[0]
        if text(key) and found not in allowed:
            cause = sentence(
                '"{heading}" must be {allowed}, not {key}',
                heading=HEADINGS[key],
                allowed=" / ".join(allowed),
                key=cells.shown(text(key)),
            )
            raise TableError(cause, row)
        return found

    def flag(key: str) -> bool:
        if text(key).lower() not in (*_YES, *_NO, ""):
            code(key, "TRUE", "FALSE")
        return text(key).lower() in _YES

    code("type", TYPE)
    venue = _VENUES[code("venue", *_VENUES)]
    contract = _contract(row, text("isin").upper(), text("contract"))
    if text("notation").upper() not in _UNITS:
        code("notation", NOTATION, _LOTS)
    quantity, unit = _quantity(row, given.get("quantity", ""), text("notation"), venue)
    line = PositionLine(text("holder"), contract, quantity, flag("risk_reducing"), venue)
    details: dict[str, Any] = {
        key: flag(key) if key == "independent_fund" else text(key)
        for key in ("email", "parent", "parent_email", "independent_fund")
        if key in given
    }
    status = code("status", "NEWT", "AMND", "CANC")
    return Entry(
        row, status, text("reference").upper(), text("entity").upper(), line, details, unit
    )


def _contract(row: Row, isin: str, name: str) -> str:
    """A spreadsheet turns the gas month Aug-21 into a date, and then the ISIN alone counts."""
    parsed = parse_name(name[:40])
    named = contract_name(*parsed) if parsed else None
    if not isin:
        if named is None:
            shown = cells.shown(name)
            raise TableError(
                sentence(
                    "{shown} is not a contract; names look like BL Aug-21 or Winter-21", shown=shown
                ),
                row,
            )
        return named
    coded = contract_of(isin)
    if coded is None:
        raise TableError(
            sentence("{isin} is not the ISIN of a contract here", isin=cells.shown(isin)), row
        )
    if named not in (None, coded):
        raise TableError(
            sentence(
                "the ISIN is that of {coded}, not of {named}; clear one of them",
                coded=coded,
                named=named,
            ),
            row,
        )
    return coded


def _quantity(row: Row, cell: Any, notation: str, venue: Venue) -> tuple[Decimal, str]:
    """With its unit, which the cell may name too."""
    named = re.fullmatch(r"(?is)(.*?) *(mwh?)", cell) if isinstance(cell, str) else None
    units = {_UNITS[each.upper()] for each in (notation, named and named[2]) if each}
    if len(units) > 1:
        cause = sentence(
            "{cell} is not in {notation}, the row's notation",
            cell=cells.shown(cell),
            notation=notation,
        )
        raise TableError(cause, row)
    is_whole = venue == "HUDX" and NOTATION in units
    return _number(row, named[1] if named else cell, is_whole=is_whole), "".join(units)


def _number(row: Row, cell: Any, *, is_whole: bool) -> Decimal:
    """Where a fraction is impossible, 2,160 has thousands. 744,000 could still be either."""
    if isinstance(cell, (int, float, Decimal)) and not isinstance(cell, bool):
        return Decimal(f"{cell:.9f}")
    text = re.sub("[ ']", "", str(cell).replace("−", "-").replace("–", "-"))
    could_be_either = re.fullmatch(r"[+-]?[1-9][0-9]{0,2}[.,]([0-9]{3})", text)
    if could_be_either and (not is_whole or could_be_either[1] == "000"):
        cause = sentence(
            "{cell} could have decimals or thousands; write two decimals", cell=cells.shown(cell)
        )
        raise TableError(cause, row)
    thousands = (
        r"([+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\2[0-9]{3}){0,2})(?:(?!\2)[.,]([0-9]{1,9}))?"
    )
    if found := re.fullmatch(thousands, text):
        return Decimal(f"{found[1].replace(found[2], '')}.{found[3] or 0}")
    if not re.fullmatch(r"[+-]?[0-9]{1,12}([.,][0-9]{0,12})?([eE][+-]?[0-9]{1,2})?", text):
        raise TableError(
            sentence("{cell} is not a quantity; write it like 5 or -5", cell=cells.shown(cell)), row
        )
    return Decimal(text.replace(",", "."))
