"""What a price file says about its currency, unit, area and time zone, wherever it says it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from anyascii import anyascii

from hudex_engine.imports import cells
from hudex_engine.imports.tables import Row, TableError
from hudex_engine.imports.words import words
from hudex_engine.wording import sentence

CET, UTC = "CET", "UTC"
# A longer sheet is a table of its own, and not a cover or a page of notes.
_MOST_COVER_ROWS = 30
_LONGEST_TEXT = 1_000
_FIGURE = re.compile(r"[-+−]?[.,]?\d")
_WORDED = re.compile(r"[^\d\s.,:/+-]")
_RATE = re.compile(r"([^\s\d(\[/,;:]*) ?(?:/|\bper\b) ?(?=([^\s)\]/,;:.]+))", re.IGNORECASE)
_AREA_CODE = re.compile(r"\b(?:BZN|CTY|CTA|MBA) ?\| ?([^,;]+)|\b(10Y[\w-]{13})", re.IGNORECASE)
_OTHER_ZONE = re.compile(
    r"\b(?:UTC|GMT) ?[-+−] ?0?[1-9][\d:]*|\b(?:Europe|America|Asia|Africa|Etc)/(?!UTC)\w+",
    re.IGNORECASE,
)


class Statement(NamedTuple):
    subject: str
    name: str
    fits: bool
    row: Row | None = None


class Sheet(NamedTuple):
    rows: Sequence[Row]
    # What the workbook's short sheets say.
    covers: Sequence[Statement]


def sheets_of(book: Sequence[Sequence[Row]]) -> list[Sheet]:
    short = [rows for rows in book if len(book) > 1 and len(rows) <= _MOST_COVER_ROWS]
    said = (each for rows in short for row in rows for each in _in_note(row))
    covers = {(each.row and each.row.sheet, each.subject, each.fits): each for each in said}
    return [Sheet(rows, list(covers.values())) for rows in book]


def check(
    sheet: Sheet,
    place: int,
    key: int,
    prices: Sequence[int],
    *,
    depth: int = 1,
    timed: bool = False,
    subjects: Container[str] = ("currency", "unit", "area", "zone"),
) -> str:
    """Refuses what is not Hungary's price in EUR/MWh, and returns the zone of a `timed` table.

    Its heading takes `depth` rows from `place`. The column `key` says what each price is for.
    """
    near, far = _gathered(sheet, place, depth, key, prices, timed)
    # Other columns and other sheets count only where the table itself is silent.
    spoken = {each.subject for each in near}
    spoken |= {"unit"} if "currency" in spoken else set()
    zones: dict[str, Statement] = {}
    for each in (*near, *(each for each in far if each.subject not in spoken)):
        if each.subject not in subjects or (each.subject == "zone" and not timed):
            continue
        if not each.fits:
            raise _refusal(each)
        if each.subject == "zone":
            zones.setdefault(each.name, each)
    if len(zones) > 1:
        cause = sentence("it gives both UTC and CET as its time zone; delete the wrong one")
        raise TableError(cause, list(zones.values())[1].row)
    return next(iter(zones), CET)


def _refusal(said: Statement) -> TableError:
    name = cells.shown(said.name)
    if said.subject == "area":
        cause = sentence("these are the prices of {name}, not of Hungary", name=name)
    elif said.subject == "zone":
        cause = sentence("its times are in {name}; export them in CET/CEST or UTC", name=name)
    else:
        cause = sentence(
            "it gives prices in {name}, and only prices in EUR/MWh can be imported", name=name
        )
    return TableError(cause, said.row)


def _gathered(
    sheet: Sheet, place: int, depth: int, key: int, prices: Sequence[int], timed: bool
) -> tuple[list[Statement], list[Statement]]:
    rows, name = sheet.rows, sheet.rows[0].sheet
    headings = rows[place : place + depth]
    repeats = {row.cells for row in headings}
    body = [row for row in rows[place + depth :] if row.cells not in repeats]
    labels = {
        column: subject
        for row in headings
        for column, cell in enumerate(row.cells)
        if (subject := _label(cell))
    }
    # A column of other figures, such as volumes, has a unit of its own.
    figures = {
        column
        for row in body
        if not _is_note(row)
        for column, cell in enumerate(row.cells)
        if _FIGURE.match(str(cell)) and column not in labels
    }.difference(prices)
    near = _placed(_in_text(name), Row(name, 0, ()))
    far = [each for each in sheet.covers if each.row and each.row.sheet != name]
    for row in rows[:place]:
        near += _in_note(row)
    for row in headings:
        for column, cell in enumerate(map(str, row.cells)):
            if column == key and timed and (zone := re.search(r"[(\[](.+)[)\]]", cell[:200])):
                near += _placed(_under_label("zone", zone[1]), row)
            elif column == key or column in prices or not (column in figures or "/" in cell):
                near += _placed(_in_text(cell), row)
            elif "/" in cell:
                far += _placed(_in_text(cell), row)
    seen: set[tuple[int, str]] = set()
    for row in body:
        if _is_note(row):
            near += _in_note(row)
            continue
        for column, cell in (*enumerate(row.cells), *row.suffixes):
            is_read = column != key and column not in figures and isinstance(cell, str)
            is_read = is_read and (labels.get(column) == "zone" or bool(_WORDED.search(cell)))
            if is_read and (column, cell) not in seen:
                seen.add((column, cell))
                near += _placed(_in_column(labels.get(column), cell), row)
    return near, far


def _is_note(row: Row) -> bool:
    return row.cells.count("") == len(row.cells) - 1 and not cells.is_time(row.cells[-1])


def _placed(said: Iterable[Statement], row: Row) -> list[Statement]:
    return [each._replace(row=row) for each in said]


def _in_column(subject: str | None, text: str) -> Iterable[Statement]:
    if subject:
        return () if cells.is_blank(text) else _under_label(subject, text)
    # A remark beside one price may well mention another market.
    return (each for each in _in_text(text) if each.subject != "area" or len(text.split()) < 3)


def _in_note(row: Row) -> list[Statement]:
    """A title or a note may be a label with its value, in one cell or in two."""
    texts = [str(cell) for cell in row.cells if cell != ""]
    said: list[Statement] = []
    for before, text in zip(("", *texts), texts):
        label, _, value = text.partition(":")
        if value.strip() and (subject := _label(label)):
            said += _under_label(subject, value.strip())
        elif (subject := _label(before)) and (len(texts) == 2 or before.endswith(":")):
            said += () if _label(text) else _under_label(subject, text)
        elif _WORDED.search(text):
            said += _in_text(text)
    return _placed(said, row)


def _label(cell: object) -> str | None:
    title = cells.heading(cell)
    return next((subject for subject, names in words()["labels"].items() if title in names), None)


def _under_label(subject: str, text: str) -> list[Statement]:
    """Here a name that is not known is refused too."""
    said, plain = list(_in_text(text)), _plain(text)
    if any(each.subject == subject for each in said):
        return said
    if subject == "zone" and _finder("words", "local_time").search(plain):
        return [*said, Statement(subject, CET, True)]
    fits = subject == "unit" and set(plain.lower().split()) <= set(words()["fitting"]["unit"])
    return [*said, Statement(subject, text, fits)]


def _in_text(text: str) -> Iterator[Statement]:
    text = text[:_LONGEST_TEXT]
    plain = _plain(text)
    yield from _rates(text)
    for sign in text:
        if unicodedata.category(sign) == "Sc":
            yield Statement("currency", sign, sign == "€")
    for code in _AREA_CODE.finditer(text):
        name = code[1] or code[2]
        yield Statement("area", name, bool(_finder("fitting", "area").match(_plain(name))))
    for subject in ("currency", "unit", "area"):
        if found := _finder("foreign", subject).search(plain):
            yield Statement(subject, found[0], False)
        elif subject != "unit" and (found := _finder("fitting", subject).search(plain)):
            yield Statement(subject, found[0], True)
    if found := _finder("words", "doubtful_areas").search(plain):
        stands_out = not plain.isupper() or plain == found[0] or f"({found[0]})" in text
        if stands_out:
            yield Statement("area", found[0], False)
    if not _finder("words", "downloaded").search(plain):
        yield from _zones(text, plain)


def _rates(text: str) -> Iterator[Statement]:
    """Such as EUR/therm and XYZ/MWh. With a slash, the other half need not be a known word."""
    for found in _RATE.finditer(text):
        money, amount = _plain(found[1]).lower(), _plain(found[2]).lower()
        is_euro = money in words()["fitting"]["currency"] or found[1] == "€"
        if is_euro and amount in ("mwh", "mwhe"):
            yield Statement("unit", f"{found[1]}/{found[2]}", True)
        elif is_euro or (
            "/" in found[0]
            and amount == "mwh"
            and found[1]
            and money not in words()["headings"]["power_price"]
        ):
            yield Statement("unit", f"{found[1]}/{found[2]}", False)


def _zones(text: str, plain: str) -> Iterator[Statement]:
    is_budapest = _finder("words", "budapest_time").search(plain)
    # In "CET (UTC+1)" the offset only explains. Alone, it leaves summer time in doubt.
    other = None if is_budapest else _OTHER_ZONE.search(text)
    if found := _finder("foreign", "zone").search(plain) or other:
        yield Statement("zone", found[0], False)
    if is_budapest:
        yield Statement("zone", CET, True)
    if _finder("words", "utc").search(_plain(_OTHER_ZONE.sub(" ", text))):
        yield Statement("zone", UTC, True)


def _plain(text: str) -> str:
    """Words in plain letters, in the case that they were written in."""
    letters = (each if each.isalnum() else " " for each in unicodedata.normalize("NFC", text))
    return " ".join(anyascii("".join(letters)).split())


@lru_cache(maxsize=None)
def _finder(section: str, name: str) -> re.Pattern[str]:
    choices = (each if each.isupper() else f"(?i:{each})" for each in words()[section][name])
    # A digit may come before, as in 33500Ft.
    return re.compile(rf"(?<![A-Za-z])(?:{'|'.join(choices)})\b")
