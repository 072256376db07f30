"""Finds out what kind of price file it is given, and reads it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from hudex_engine.imports import contract_prices, power_prices, spot_prices
from hudex_engine.imports.price_file import PriceFile
from hudex_engine.imports.statements import Sheet, sheets_of
from hudex_engine.imports.tables import MOST_COLUMNS, TableError, importing, readings
from hudex_engine.wording import sentence

_READERS = (
    power_prices.read_periods,
    power_prices.read_numbered,
    spot_prices.read_hupx,
    spot_prices.read_ceegex,
    contract_prices.read,
    power_prices.read_starts,
)
_MOST_TITLE_ROWS = 30
_UNKNOWN = sentence(
    "none of its first {most_title_rows} rows is a heading that this program"
    ' knows. It reads HUDEX daily reports, tables with the columns "Contract" and'
    ' "Price", the hourly prices of ENTSO-E, HUPX and Ember, and CEEGEX reference'
    " prices",
    most_title_rows=_MOST_TITLE_ROWS,
)


def read_price_file(path: str | Path) -> PriceFile:
    """Read an xlsx or CSV price file of any known kind. Raises BadFileError with row and cause."""
    path = Path(path)
    with importing(path):
        for sheets in readings(path):
            if found := read_sheets(sheets_of(sheets)):
                return found
        raise TableError(_UNKNOWN)


def read_sheets(sheets: Sequence[Sheet]) -> PriceFile | None:
    """None if no sheet has a known heading. Raises TableError."""
    found = [each for each in map(_read_sheet, sheets) if each]
    return _joined(found) if found else None


def headings_of(sheet: Sheet) -> list[int]:
    """The places of the rows that could be its heading."""
    rows = sheet.rows[:_MOST_TITLE_ROWS]
    return [place for place, row in enumerate(rows) if len(row.cells) <= MOST_COLUMNS]


def _read_sheet(sheet: Sheet) -> PriceFile | None:
    for place in headings_of(sheet):
        for read in _READERS:
            if found := read(sheet, place):
                return found
    return None


def _joined(sheets: Sequence[PriceFile]) -> PriceFile:
    whole = sheets[0]
    for sheet in sheets[1:]:
        if (sheet.kind, sheet.day) != (whole.kind, whole.day):
            raise TableError(
                sentence("its sheets are of different kinds or days; save each as its own file")
            )
        for part in ("settlement", "power", "gas"):
            ours, theirs = getattr(whole, part), getattr(sheet, part)
            for key in ours.keys() & theirs.keys():
                if ours[key] != theirs[key]:
                    raise TableError(
                        sentence(
                            "its sheets give {key} as {ours} and as {theirs}",
                            key=key,
                            ours=ours[key],
                            theirs=theirs[key],
                        )
                    )
            whole = replace(whole, **{part: {**ours, **theirs}})
        whole = replace(whole, unpriced=whole.unpriced + sheet.unpriced)
    if not (whole.settlement or whole.power or whole.gas):
        raise TableError(sentence("it has the right headings, but no prices"))
    return whole
