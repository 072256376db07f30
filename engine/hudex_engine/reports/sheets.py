"""Rows as CSV or xlsx. Numbers stay numbers, and text can never become a formula."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Mapping
from datetime import datetime, timezone
from decimal import Decimal
from itertools import islice
from typing import Sequence

from hudex_engine.wording import Sentence, Wording

Cells = Sequence[object]

# They come with a part of the file, and the message must stay under 1 MiB.
_MOST_SENTENCES = 500
_CONTROLS = re.compile("[\x00-\x1f\x7f\ufffe\uffff\ud800-\udfff]")


def utc(instant: datetime) -> str:
    return f"{instant.astimezone(timezone.utc):%Y-%m-%dT%H:%M:%S.%fZ}"


class _Worded(bytes):
    """A file that remembers its sentences, so that a preview can translate them."""

    wordings: dict[str, Wording]


def as_csv(rows: Iterable[Cells]) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output)
    sentences: list[object] = []
    for row in rows:
        writer.writerow(map(_csv_cell, row))
        sentences += (each for each in row if type(each) is Sentence)
    text = output.getvalue()
    # Excel needs the mark to read accents, and plain readers are better off without it.
    return _worded(text.encode("ascii" if text.isascii() else "utf-8-sig"), sentences)


def as_text(lines: Sequence[str]) -> bytes:
    return _worded("".join(each + "\r\n" for each in lines).encode(), lines)


def wordings_of(content: bytes) -> dict[str, Wording]:
    return content.wordings if isinstance(content, _Worded) else {}


def _worded(content: bytes, cells: Iterable[object]) -> bytes:
    made = _Worded(content)
    said = (each for each in cells if isinstance(each, Sentence))
    made.wordings = {_csv_cell(each): each.wording for each in islice(said, _MOST_SENTENCES)}
    return made


def as_xlsx(
    rows: Sequence[Cells], headings_at: int = 0, formats: Mapping[int, str] | None = None
) -> bytes:
    """`formats` are number formats by column. Both count from 0."""
    # Slow to import, and most runs write no workbook.
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book, data = Workbook(), io.BytesIO()
    sheet, widths = book.worksheets[0], [14] * len(rows[headings_at])
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            if value is None or value == "":
                continue
            cell = sheet.cell(number + 1, column + 1)
            if isinstance(value, (int, Decimal)) and not isinstance(value, bool):
                cell.value, cell.number_format = value, (formats or {}).get(column, "General")
            else:
                cell.value, cell.data_type, cell.number_format = as_cell_text(value), "s", "@"
            if number > headings_at:
                widths[column] = max(widths[column], len(str(cell.value)) + 3)
            else:
                cell.font = Font(bold=True)
                cell.alignment = Alignment(wrap_text=number == headings_at, vertical="top")
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = min(width, 50)
    sheet.freeze_panes = f"A{headings_at + 2}"
    book.save(data)
    return data.getvalue()


def _csv_cell(cell: object) -> str:
    text = as_cell_text(cell)
    is_risky = isinstance(cell, str) and text.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + text if is_risky else text


def as_cell_text(cell: object) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, datetime):
        return utc(cell)
    return "" if cell is None else _CONTROLS.sub(" ", str(cell))
