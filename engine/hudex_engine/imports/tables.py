"""Turns an xlsx workbook or a text file into rows of cells, within stated limits."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from hudex_engine.errors import BadFileError
from hudex_engine.imports.text import decode, read_bytes
from hudex_engine.wording import grouped, joined, sentence

MOST_MEGABYTES = 10
MOST_UNPACKED_MEGABYTES = 40
MOST_ROWS = 150_000
MOST_COLUMNS = 100
_MOST_PARTS = 500
_SEPARATORS = "\t;,"
_TOO_LONG = sentence("it has more than the limit of {most_rows} rows", most_rows=grouped(MOST_ROWS))
_UNCOMPUTED = re.compile(
    rb'<c r="[A-Z]+(\d+)"(?![^>]*t="str")[^>]*><f[^<]*(</f>)?(<v ?/>|<v></v>)?</c>'
)


class TableError(ValueError):
    """The file is wrong. With a row, the text is its cause."""

    def __init__(self, cause: str, row: Row | None = None) -> None:
        super().__init__(joined([row.place, cause], ": ") if row else cause)
        self.cause, self.row = cause, row


class Row(NamedTuple):
    """Text is trimmed, an empty cell is "", and empty cells at the end are left off."""

    sheet: str
    # 0 stands for the sheet's name.
    number: int
    cells: tuple[Any, ...]
    # By column, what a workbook's number format shows beside a figure, such as "Ft".
    suffixes: tuple[tuple[int, str], ...] = ()
    has_other_sheets: bool = False

    @property
    def place(self) -> str:
        if not self.number:
            return sentence('the name of the sheet "{sheet}"', sheet=self.sheet)
        if self.has_other_sheets:
            return sentence(
                'row {number} of the sheet "{sheet}"', number=self.number, sheet=self.sheet
            )
        return sentence("row {number}", number=self.number)

    def cell(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""


@contextmanager
def importing(path: Path) -> Iterator[None]:
    """Turns a TableError into a BadFileError that names the file."""
    try:
        yield
    except TableError as error:
        raise BadFileError(
            sentence("Cannot import {name}: {cause}.", name=path.name, cause=error)
        ) from None


def readings(path: Path, *, or_one_column: bool = False) -> Iterator[list[list[Row]]]:
    """Each way to read the file, as its sheets. Text has one for each separator that it holds."""
    return readings_of(read_bytes(path, MOST_MEGABYTES), or_one_column=or_one_column)


def readings_of(data: bytes, *, or_one_column: bool = False) -> Iterator[list[list[Row]]]:
    unsplit: list[list[Row]] = []
    for sheets in _as_saved(data, or_one_column):
        yield sheets
        if all(len(row.cells) == 1 for rows in sheets for row in rows):
            unsplit = sheets
    # A spreadsheet that expects another separator puts each line into one cell, and saves it so.
    for separator in _SEPARATORS:
        if any(separator in str(row.cells[0]) for rows in unsplit for row in rows):
            yield [_filled(_split(row, separator) for row in rows) for rows in unsplit]


def _as_saved(data: bytes, or_one_column: bool) -> Iterator[list[list[Row]]]:
    if data.startswith(b"PK\x03\x04"):
        yield _workbook(data)
        return
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TableError(
            sentence("it is an old .xls or a password-protected workbook; save it as .xlsx")
        )
    try:
        text = decode(data)
    except ValueError as error:
        raise TableError(sentence("{cause}, nor an .xlsx workbook", cause=error)) from None
    for separator in _SEPARATORS:
        if separator in text or (or_one_column and separator == "\t"):
            yield [_filled(_records(text, separator))]


def _records(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text).readlines()
    reader, done = csv.reader(lines, delimiter=separator, skipinitialspace=True), 0
    with suppress(csv.Error):
        for record in reader:
            if reader.line_num > done + 1:
                # A cell may have several lines, but only inside quotes that are properly closed.
                several = lines[done : reader.line_num]
                list(csv.reader(several, delimiter=separator, skipinitialspace=True, strict=True))
            yield Row("", done + 1, tuple(record))
            done = reader.line_num
    # After a stray quote, each line is read alone, so that it swallows no others.
    for number, line in enumerate(lines[done:], done + 1):
        yield _split(Row("", number, (line,)), separator)


def _split(row: Row, separator: str) -> Row:
    try:
        (record,) = csv.reader([str(row.cells[0])], delimiter=separator, skipinitialspace=True)
    except csv.Error:
        cause = sentence(
            "row {number} has a quote that is never closed, or is too long", number=row.number
        )
        raise TableError(cause) from None
    return row._replace(cells=tuple(record))


def _workbook(data: bytes) -> list[list[Row]]:
    # Slow to import, and most runs read no workbook.
    from openpyxl import load_workbook

    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_filled(_sheet(each, len(book.worksheets) > 1)) for each in book.worksheets]
    except TableError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip, zlib and XML through.
        # Their texts are for programmers, and can quote a whole cell.
        kind = type(error).__name__
        raise TableError(
            sentence("it is damaged, or not an .xlsx workbook ({kind})", kind=kind)
        ) from error


def _check_archive(data: bytes) -> None:
    """zipfile never unpacks more than a part's declared size, so the sum can be trusted."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        unpacked = sum(part.file_size for part in parts)
        if unpacked > MOST_UNPACKED_MEGABYTES * 2**20 or len(parts) > _MOST_PARTS:
            raise TableError(
                sentence(
                    "unpacked, it is over the limit of {most_unpacked_megabytes} MB",
                    most_unpacked_megabytes=MOST_UNPACKED_MEGABYTES,
                )
            )
        sheets = [archive.read(part) for part in parts if "worksheets/" in part.filename]
    if sum(each.count(b"<row") for each in sheets) > MOST_ROWS:
        raise TableError(_TOO_LONG)
    for sheet in sheets:
        if found := _UNCOMPUTED.search(sheet):
            raise TableError(
                sentence(
                    "row {found} has a formula without a stored result; open the file in a"
                    " spreadsheet program and save it again",
                    found=int(found[1]),
                )
            )


def _sheet(sheet: Any, has_others: bool) -> Iterator[Row]:
    # The size that a file declares for a sheet is often wrong.
    sheet.reset_dimensions()
    for number, record in enumerate(sheet.iter_rows(max_col=MOST_COLUMNS), 1):
        values = tuple(cell.value for cell in record)
        suffixes = tuple(
            (column, suffix)
            for column, value in enumerate(values)
            if type(value) in (int, float) and (suffix := _suffix(record[column].number_format))
        )
        yield Row(sheet.title, number, values, suffixes, has_others)


@lru_cache(maxsize=256)
def _suffix(number_format: str) -> str:
    """The words and signs that it shows. After _ or *, a letter only takes up room."""
    parts = re.findall(r'"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|\\?(.)', number_format)
    shown = re.sub(r"General|[-+#0?.,;@()]", " ", "".join(map("".join, parts)))
    return " ".join(shown.split())


def _filled(records: Iterable[Row]) -> list[Row]:
    rows = []
    for count, row in enumerate(records):
        if count >= MOST_ROWS:
            raise TableError(_TOO_LONG)
        cells = list(row.cells)
        while cells and cells[-1] is None:
            cells.pop()
        cells = [_clean(each) for each in cells]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(row._replace(cells=tuple(cells)))
    return rows


def _clean(cell: Any) -> Any:
    if isinstance(cell, str):
        return " ".join(cell.replace("\ufeff", "").replace("\u200b", "").split())
    return "" if cell is None else cell
