"""Shows a report file: a CSV as a table that sorts by value, anything else as text."""

from __future__ import annotations

import csv
import io
import re
import textwrap
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timezone
from decimal import Decimal
from itertools import islice
from operator import itemgetter
from typing import Any

from qtpy.QtGui import QFontDatabase
from qtpy.QtWidgets import QPlainTextEdit, QWidget

from hudex_desktop.client import ReportFile
from hudex_desktop.i18n import Wording, formats, local_number, tr, translate
from hudex_desktop.ui.widgets.basics import label, say, stack
from hudex_desktop.ui.widgets.table import Column, Table

_MOST_ROWS, _MOST_BYTES, _WIDEST = 2_000, 100_000, 140
_MANY_COLUMNS, _TITLE_WIDTH = 10, 12
_NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?"
_INSTANT = r"\d{4}-\d\d-\d\dT[\d:.]{15}Z"
# The exchange's own words. Other columns may hold a user's, which stay as they are.
_TOLD = ("segment", "pattern", "details", "cause", "warning")


class Preview(QWidget):
    def __init__(self, name: str, when_empty: str) -> None:
        super().__init__()
        self._name, self._when_empty = name, when_empty
        self.view: QWidget = Table(name, "", ())
        self.note = label(tone="faint")
        self.note.hide()
        self._layout = stack(self, self.view, self.note)

    def clear(self) -> None:
        self._show(Table(self._name, "", ()), is_cut=False)

    def show_file(self, file: ReportFile) -> None:
        name, content, is_cut = file.name, file.content, file.size > len(file.content)

        def in_words(text: str) -> str:
            return translate(text, file.wordings.get(text) or Wording(id=text))

        if not name.endswith(".csv"):
            text = QPlainTextEdit()
            text.setAccessibleName(self._name)
            text.setReadOnly(True)
            text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
            lines = content[:_MOST_BYTES].decode(errors="ignore").splitlines()
            text.setPlainText("\n".join(map(in_words, lines) if name.endswith(".txt") else lines))
            self._show(text, is_cut=len(content) > _MOST_BYTES)
            return
        if is_cut:
            content = content[: content.rfind(b"\n")]
        reader = csv.reader(io.TextIOWrapper(io.BytesIO(content), "utf-8-sig", newline=""))
        # A daily report has title rows.
        titles, *rows = islice((each for each in reader if len(each) > 1), _MOST_ROWS + 2)
        described = [
            _column(place, title, [row[place] for row in rows], in_words)
            for place, title in enumerate(titles)
        ]
        table = self._table([column for column, _ in described])
        table.show_records(list(zip(*(values for _, values in described)))[:_MOST_ROWS])
        self._show(table, is_cut=is_cut or len(rows) > _MOST_ROWS)

    def _table(self, columns: list[Column]) -> Table:
        if len(columns) < _MANY_COLUMNS:
            return Table(self._name, self._when_empty, columns)
        # Headings take several lines, so that more columns fit.
        titles = [textwrap.wrap(e.title, _TITLE_WIDTH, break_long_words=False) for e in columns]
        wrapped = [replace(each, title="\n".join(lines)) for each, lines in zip(columns, titles)]
        table, width = (
            Table(self._name, self._when_empty, wrapped),
            self.fontMetrics().horizontalAdvance,
        )
        widest = [max(each.sample, *lines, key=width) for each, lines in zip(columns, titles)]
        table.show_model(table.model(), widest)
        return table

    def _show(self, view: QWidget, *, is_cut: bool) -> None:
        self._layout.replaceWidget(self.view, view)
        self.view.hide()
        self.view.deleteLater()
        self.view = view
        say(
            self.note, tr("Only the beginning is shown. The saved file is whole.") if is_cut else ""
        )


def _column(
    place: int, title: str, cells: list[str], in_words: Callable[[str], str]
) -> tuple[Column, list[Any]]:
    def all_are(pattern: str) -> bool:
        return any(cells) and all(re.fullmatch(pattern, each) for each in cells if each)

    read: Callable[[str], Any] = str
    text: Callable[[Any], str] = in_words if title.lower() in _TOLD else str
    if is_number := all_are(_NUMBER):
        # Energy and money run to millions. A trade's number is no amount.
        style = ",f" if title.endswith(("(MWh)", "(EUR)")) else "f"
        read, text = Decimal, lambda value: local_number(format(value, style))
        if title.lower().startswith("relative"):
            read = _as_percent
    elif all_are("(?i)true|false"):
        read = _yes_or_no
    elif all_are(_INSTANT):
        read, text = _instant, formats.moment
    values = [read(each) if each else None for each in cells]
    widest = max((text(each) for each in values if each is not None), key=len, default="")
    # The screen shows Budapest time, as everywhere else.
    heading = re.sub(r" \(UTC\)", "", in_words(title))
    sample = "0" * len(widest) if is_number else widest[:_WIDEST] + ".."
    return Column(heading, sample, itemgetter(place), text), values


def _yes_or_no(cell: str) -> str:
    return tr("Yes") if cell.lower() == "true" else tr("No")


def _as_percent(fraction: str) -> Decimal:
    return formats.rounded(Decimal(fraction) * 100)


def _instant(text: str) -> datetime:
    return datetime.fromisoformat(text[:-1]).replace(tzinfo=timezone.utc)
