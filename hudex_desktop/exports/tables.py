"""Tables for spreadsheets. Numbers stay numbers, and text can never become a formula."""

from __future__ import annotations

import csv
import io
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Sequence

from hudex_desktop.i18n import formats, language, local_number
from hudex_engine.files import replace_file

Rows = Sequence[Sequence[object]]


def as_text(rows: Rows, separator: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([_text(cell) for cell in row] for row in rows)
    return text.getvalue()


def export(rows: Rows, path: Path) -> None:
    """Raises OSError, and then leaves an existing file as it was."""
    if path.suffix.lower() == ".xlsx":
        data = _workbook(rows)
    else:
        # With the mark and the separator that the user's Excel expects.
        data = as_text(rows, ";" if language() == "hu" else ",").encode("utf-8-sig")
    replace_file(path, data)


def _text(cell: object) -> str:
    if isinstance(cell, datetime):
        return f"{formats.local(cell):%Y-%m-%d %H:%M:%S}"
    if isinstance(cell, (int, Decimal, date)):
        return local_number(f"{cell:f}") if isinstance(cell, Decimal) else str(cell)
    text = "" if cell is None else str(cell)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _workbook(rows: Rows) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment
    from openpyxl.utils import get_column_letter

    book, data = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column)
            if isinstance(value, datetime):
                cell.value = formats.local(value).replace(tzinfo=None)
            elif isinstance(value, (int, Decimal, date)):
                cell.value = value
            elif value:
                cell.value, cell.data_type = ILLEGAL_CHARACTERS_RE.sub("", str(value)), "s"
            if number == 1:
                cell.alignment = Alignment(wrap_text=True, vertical="top")
            sheet.column_dimensions[get_column_letter(column)].width = 20
    sheet.freeze_panes = "A2"
    book.save(data)
    return data.getvalue()
