"""Reads a HUDEX daily report, or a plain table of contract and price."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from hudex_engine.imports import cells, statements
from hudex_engine.imports.price_file import PriceFile
from hudex_engine.imports.statements import Sheet
from hudex_engine.imports.tables import Row, TableError
from hudex_engine.model.periods import contract_name, parse_name
from hudex_engine.wording import sentence


def read(sheet: Sheet, place: int) -> PriceFile | None:
    """`place` is that of the heading or, in a table without one, of the first contract."""
    rows, header = sheet.rows, sheet.rows[place]
    names, prices = cells.find(header, "contract"), cells.find(header, "settlement_price")
    if names is not None and prices is not None:
        statements.check(sheet, place, names, [prices])
        cells.check_single(header, prices)
        is_report = cells.find(header, "contract_size") is not None
        body = cells.body(rows, place)
    else:
        names = next(column for column, cell in enumerate(header.cells) if cell != "")
        if len(header.cells) < 2 or _name(header, names) is None:
            return None
        statements.check(sheet, place, names, [names + 1], depth=0)
        header, prices, is_report = _implied_header(rows, place, names), names + 1, False
        body = list(rows[place:])
    settlement: dict[str, Decimal] = {}
    named = []
    for row in body:
        name = _name(row, names)
        if name is None and len(row.cells) <= names + 1 and not _has_price_inside(row, names):
            continue  # A note or a group's title.
        if name is None:
            raise _not_a_contract(row, names)
        cells.check_width(row, header)
        cells.put(settlement, name, cells.price(row, prices), row, name)
        named.append(name)
    return PriceFile(
        kind="daily_report" if is_report else "price_table",
        day=cells.title_day(rows[:place]) if is_report else None,
        settlement=settlement,
        unpriced=tuple(name for name in dict.fromkeys(named) if name not in settlement),
    )


def _implied_header(rows: Sequence[Row], place: int, names: int) -> Row:
    """Without known headings, only two columns leave no doubt which is the price."""
    first = rows[place]
    if len(first.cells) > names + 2:
        cause = sentence(
            'it is unclear which cell is the price; add the headings "Contract" and "Price"'
        )
        raise TableError(cause, first)
    above = rows[place - 1] if place else None
    if above and above.cell(names) != "" and above.cell(names + 1) != "":
        if any(letter.isdigit() for letter in str(above.cell(names + 1))):
            raise _not_a_contract(above, names)
        title = cells.shown(above.cell(names + 1))
        raise TableError(
            sentence(
                'if {title} is the settlement price, call the headings "Contract" and "Price"',
                title=title,
            ),
            above,
        )
    return Row(first.sheet, first.number, ("",) * (names + 2))


def _name(row: Row, column: int) -> str | None:
    parsed = parse_name(str(row.cell(column))[:40])
    return contract_name(*parsed) if parsed else None


def _has_price_inside(row: Row, column: int) -> bool:
    """As in a row that was written with another separator than the rest."""
    words = str(row.cell(column)).replace(";", " ").replace(",", " ").split()
    return any(parse_name(" ".join(words[:count])) for count in (1, 2, 3))


def _not_a_contract(row: Row, column: int) -> TableError:
    cell = row.cell(column)
    if isinstance(cell, date):
        cause = sentence(
            "a spreadsheet has turned the contract's name into a date; format the column as text"
        )
    else:
        cause = sentence(
            "{cell} is not a contract; names look like BL Aug-21 or Winter-21",
            cell=cells.shown(cell),
        )
    return TableError(cause, row)
