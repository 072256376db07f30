"""Reads headings, prices and dates as people and spreadsheets write them. It never guesses."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from hudex_engine.imports.tables import Row, TableError
from hudex_engine.imports.words import words
from hudex_engine.model.prices import to_cents
from hudex_engine.model.times import FIRST_YEAR, LAST_YEAR
from hudex_engine.wording import grouped, sentence

_NO_PRICE = ("", "-", "–", "—", "n/a", "n/e", "na", "#n/a")
_LARGEST_PRICE = 100_000
# Past this, "94.500" cannot have meant 94,500 EUR/MWh.
_LARGEST_LIKELY_PRICE = 5_000
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_TIME = r"(?:[ T]+\d{1,2}:\d\d(?::\d\d)?(?: ?[AP]M)?)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-./] ?(\d{1,2})[-./] ?(\d{1,2})\.?" + _TIME)
_YEAR_LAST = re.compile(r"(\d{1,2})([-./]) ?(\d{1,2})[-./] ?(\d{4})\.?" + _TIME)


def heading(cell: Any) -> str:
    """In lower case, without accents, units or punctuation."""
    letters = unicodedata.normalize("NFKD", str(cell)[:200].lower())
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    without_units = re.sub(
        r"\(.*?\)|\[.*?\]|(\bin )?(\b(eur|huf|ft)\b|€)( ?/ ?[km]whe?)?", " ", plain
    )
    return " ".join(re.findall(r"[a-z0-9]+", without_units))


def column_of(row: Row, names: Sequence[str]) -> int | None:
    """The column with the first of these headings that the row has."""
    headings = [heading(each) for each in row.cells]
    return next((headings.index(name) for name in names if name in headings), None)


def find(row: Row, kind: str) -> int | None:
    """The column with a heading of this kind."""
    return column_of(row, words()["headings"][kind])


def check_single(header: Row, column: int) -> None:
    title = str(header.cell(column))
    if [heading(each) for each in header.cells].count(heading(title)) > 1:
        raise TableError(
            sentence('two columns are called "{title}"; keep one', title=title), header
        )


def body(rows: Sequence[Row], place: int) -> list[Row]:
    """The rows under a heading, without repeats of it and without a row of units."""
    below = [row for row in rows[place + 1 :] if row.cells != rows[place].cells]
    return below[1:] if below and is_units(below[0]) else below


def without_totals(rows: Sequence[Row]) -> Sequence[Row]:
    """Without the sums and means that a spreadsheet has under its figures."""
    end = len(rows)
    while end > 1 and _is_total(rows[end - 1]):
        end -= 1
    return rows[:end]


def _is_total(row: Row) -> bool:
    title, *figures = [str(each) for each in row.cells if each != ""] or [""]
    is_named = heading(title) in words()["class_list"]["nobody"]
    return is_named and any(map(str.isdigit, "".join(figures)))


def is_units(row: Row) -> bool:
    texts = (isinstance(each, str) and not any(map(str.isdigit, each)) for each in row.cells)
    return row.cell(0) == "" and all(texts)


def is_time(cell: Any) -> bool:
    """Whether it is a time or a period at a glance, and not a sentence."""
    return bool(re.fullmatch(r"\d(?:[-–\d\s./:+()TZ]|CES?T|UTC|GMT)*", str(cell)[:200]))


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and cell.lower() in _NO_PRICE


def check_width(row: Row, header: Row) -> None:
    if len(row.cells) > len(header.cells):
        cause = sentence(
            "it has more cells than the heading; a decimal comma may have split a number"
        )
        raise TableError(cause, row)


def number(row: Row, column: int, *, has_decimals: bool = False) -> Decimal | None:
    """None if the cell says that there is none. With `has_decimals`, 1.250 is no thousand."""
    cell = row.cell(column)
    if is_blank(cell):
        return None
    if isinstance(cell, (int, float)) and not isinstance(cell, bool):
        # A spreadsheet stores 94.5 as the nearest binary fraction.
        return Decimal(f"{cell:.9f}").normalize()
    return _typed_number(str(cell), row, has_decimals)


def price(row: Row, column: int) -> Decimal | None:
    """None if the cell says that there is no price."""
    if (found := number(row, column)) is None:
        return None
    if to_cents(found) is None or abs(found) > _LARGEST_PRICE:
        cause = sentence(
            "the price {cell} must be whole cents, and at most {largest_price}",
            cell=shown(row.cell(column)),
            largest_price=grouped(_LARGEST_PRICE),
        )
        raise TableError(cause, row)
    return found.quantize(Decimal("0.01"))


def _typed_number(cell: str, row: Row, has_decimals: bool) -> Decimal:
    text = re.sub(r"(?i)(€|eur)(/mwh)?|[ ']", "", cell.replace("−", "-"))
    grouped = re.fullmatch(r"([+-]?[0-9]{1,3})([.,])([0-9]{3})(?!\2)[.,]([0-9]{1,12})", text)
    if grouped:
        return Decimal(f"{grouped[1]}{grouped[3]}.{grouped[4]}")
    if not re.fullmatch(
        r"[+-]?([0-9]{1,12}([.,][0-9]{0,20})?|[.,][0-9]{1,20})([eE][+-]?\d\d?)?", text
    ):
        raise TableError(
            sentence("{cell} is not a number; write it like 94.50 or 94,50", cell=shown(cell)), row
        )
    thousands = re.fullmatch(r"[+-]?([1-9][0-9]{0,2})[.,]([0-9]{3})", text)
    if thousands and not has_decimals and int(thousands[1] + thousands[2]) <= _LARGEST_LIKELY_PRICE:
        raise TableError(
            sentence(
                "{cell} could have decimals or thousands; write two decimals", cell=shown(cell)
            ),
            row,
        )
    return Decimal(f"{Decimal(text.replace(',', '.')):.9f}")


def day_first(cells: Iterable[Any]) -> bool | None:
    """Whether dates like 03/04/2021 among these cells start with the day. None if nothing tells."""
    for cell in cells:
        found = _YEAR_LAST.fullmatch(str(cell))
        if found and (found[2] == "." or max(int(found[1]), int(found[3])) > 12):
            return int(found[3]) <= 12
    return None


def day(cell: Any, row: Row, starts_with_day: bool | None = None) -> date | None:
    """None if the cell does not look like a date at all."""
    try:
        found = _read_day(
            cell, row, day_first([cell]) if starts_with_day is None else starts_with_day
        )
    except TableError:
        raise
    except (ValueError, OverflowError):
        raise TableError(
            sentence("there is no such date as {cell}", cell=shown(cell)), row
        ) from None
    if found and not FIRST_YEAR <= found.year <= LAST_YEAR:
        raise TableError(
            sentence(
                "{cell} is outside the years {first_year} to {last_year}",
                cell=shown(cell),
                first_year=FIRST_YEAR,
                last_year=LAST_YEAR,
            ),
            row,
        )
    return found


def _read_day(cell: Any, row: Row, starts_with_day: bool | None) -> date | None:
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = str(cell)
    if re.fullmatch(r"[3-6][0-9]{4}(\.0)?", text):
        return _SPREADSHEET_EPOCH + timedelta(days=int(text[:5]))
    if found := _YEAR_FIRST.fullmatch(text) or re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", text):
        return date(*map(int, found.groups()))
    if found := _YEAR_LAST.fullmatch(text):
        one, other = int(found[1]), int(found[3])
        if starts_with_day is None and one != other:
            cause = sentence(
                "{cell} could start with the day or the month; write it like 2021-07-19",
                cell=shown(cell),
            )
            raise TableError(cause, row)
        return date(int(found[4]), *((other, one) if starts_with_day else (one, other)))
    if re.fullmatch(r"(\d\d?[ -][A-Za-z]{3,9}[ -]|[A-Za-z]{3,9} \d\d?, )(\d\d|\d{4})", text):
        # Rarely needed, and it takes a megabyte.
        from dateutil import parser

        return parser.parse(text, dayfirst=True).date()
    return None


def title_day(titles: Sequence[Row]) -> date | None:
    """The date in the rows above a table's heading, nearest first."""
    found = (day(cell, row) for row in reversed(titles) for cell in row.cells)
    return next(filter(None, found), None)


def shown(cell: Any) -> str:
    return f'"{str(cell)[:40]}"'


def not_a_date(row: Row, column: int) -> TableError:
    cause = sentence("{cell} is not a date like 2021-07-19", cell=shown(row.cell(column)))
    return TableError(cause, row)


def put(prices: dict[Any, Decimal], key: Any, value: Decimal | None, row: Row, what: str) -> None:
    """A repeated row is harmless. One that disagrees is not."""
    if value is not None and prices.setdefault(key, value) != value:
        raise TableError(
            sentence(
                "{what} is given twice, as {prices} and as {value}",
                what=what,
                prices=prices[key],
                value=value,
            ),
            row,
        )
