"""A table of records whose columns are declared as data. It sorts by value, never by text."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import Any, Callable, NamedTuple

from qtpy.QtCore import (
    QAbstractTableModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    Qt,
    Signal,
)
from qtpy.QtGui import QContextMenuEvent
from qtpy.QtWidgets import QAbstractItemView, QWidget

from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.widgets.basics import tooltip
from hudex_desktop.ui.widgets.cells import Cell, CellPainter
from hudex_desktop.ui.widgets.grid import Grid, Index
from hudex_desktop.ui.widgets.theme import colours

_MOST_GONE_ROWS = 5_000


@dataclass(frozen=True)
class Column:
    """`sample` is text as wide as the column's widest. One that ends in 0 is right-aligned."""

    title: str
    sample: str
    value: Callable[[Any], Any]
    text: Callable[[Any], str] = formats.plain
    ink: Callable[[Any], str] | None = None
    fill: Callable[[Any], str] | None = None
    italic: bool = False
    # Its value is exported, and not what is shown.
    raw: bool = False

    def shown(self, record: object) -> str:
        value = self.value(record)
        return "" if value is None else self.text(value)

    def exported(self, record: object) -> object:
        value = self.value(record)
        return value if self.raw or isinstance(value, (int, Decimal, date)) else self.shown(record)

    @property
    def is_number(self) -> bool:
        return self.sample.endswith("0")

    @property
    def alignment(self) -> int:
        flags = Qt.AlignmentFlag
        across = flags.AlignRight if self.is_number else flags.AlignLeft
        return int(across | flags.AlignVCenter)


def gain_ink(amount: Any) -> str:
    return "" if not amount else colours().good if amount > 0 else colours().red


class _Records(QAbstractTableModel):
    def __init__(self, parent: QObject, columns: Sequence[Column]) -> None:
        super().__init__(parent)
        self.columns = columns
        self.records: list[Any] = []
        # Rows that only keep the place of a record that has gone.
        self.gone: set[int] = set()
        self.hint: Callable[[Any], str] | None = None

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.records)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self.columns[section].alignment
        return tr(self.columns[section].title) if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        column, record = self.columns[index.column()], self.records[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return column.shown(record)
        if role != Qt.ItemDataRole.ToolTipRole or index.row() in self.gone:
            return None
        if self.hint:
            return tooltip(self.hint(record))
        text = column.shown(record)
        return tooltip(text) if len(text) > len(column.sample) else None

    def cell(self, row: int, place: int) -> Cell:
        column, record = self.columns[place], self.records[row]
        if row in self.gone:
            ink, fill = colours().faint, ""
        else:
            ink = column.ink(record) if column.ink else ""
            fill = column.fill(record) if column.fill else ""
        text = column.shown(record)
        return Cell(text, column.is_number, ink, fill, column.italic, row in self.gone)


class TableView(NamedTuple):
    filter: str
    sorting: tuple[int, Qt.SortOrder] | None
    chosen: set[Hashable]


class Table(Grid):
    """With a `key`, its rows keep their places for as long as the pointer is on it."""

    choice_changed = Signal()
    # Set if a row's cells hang on its record alone. Only changed rows are then painted again.
    is_self_contained = False

    def __init__(
        self,
        name: str,
        when_empty: str,
        columns: Sequence[Column],
        key: Callable[[Any], Hashable] | None = None,
        hint: Callable[[Any], str] | None = None,
    ) -> None:
        super().__init__(name, when_empty)
        self._key: Callable[[Any], Hashable] = key or id
        self._has_keys = key is not None
        self.cell_padding = 14
        self.columns, self._model = columns, _Records(self, columns)
        self._model.hint = hint
        self.setItemDelegate(CellPainter(self, self._model.cell))
        self._given: list[Any] = []
        self._held = False
        self.show_model(
            self._model,
            [
                max(tr(each.sample), tr(each.title), key=self.fontMetrics().horizontalAdvance)
                for each in columns
            ],
        )
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        # Or each paint of the header would ask about every chosen row.
        header.setSelectionModel(QItemSelectionModel(self._model, header))
        self.selectionModel().selectionChanged.connect(lambda *_: self.choice_changed.emit())
        header.setSectionsClickable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort_chosen)

    @property
    def records(self) -> list[Any]:
        return self._model.records

    @property
    def titles(self) -> tuple[str, ...]:
        """In English, whatever the screen's language."""
        return tuple(each.title for each in self._model.columns)

    def view_state(self) -> TableView:
        header = self.horizontalHeader()
        sorting = header.sortIndicatorSection(), header.sortIndicatorOrder()
        return TableView(
            self.filter.text(),
            sorting if header.isSortIndicatorShown() else None,
            {self._key(each) for each in self.selected()},
        )

    def restore_view(self, state: TableView) -> None:
        self.show_filter(state.filter)
        if state.sorting:
            self.horizontalHeader().setSortIndicator(*state.sorting)
        self._select(state.chosen)

    def show_records(self, records: Iterable[Any]) -> None:
        self._given = list(records)
        self._refresh(in_place=self.underMouse())

    def selected(self) -> list[Any]:
        spans = self.selectionModel().selection()
        rows = {
            row
            for span in map(spans.at, range(spans.count()))
            for row in range(span.top(), span.bottom() + 1)
        }
        return [self.records[row] for row in sorted(rows - self._model.gone)]

    def needed_by(self, *buttons: QWidget) -> None:
        """These act on the chosen rows, so they are off while none is chosen."""

        def enable() -> None:
            for each in buttons:
                each.setEnabled(bool(self.selected()))

        self.choice_changed.connect(enable)
        enable()

    def line(self, record: object) -> str:
        return "  ".join(filter(None, (each.shown(record) for each in self._model.columns)))

    def index_for_menu(self, event: QContextMenuEvent) -> QModelIndex:
        index = super().index_for_menu(event)
        return QModelIndex() if index.row() in self._model.gone else index

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._refresh()

    def texts(self) -> list[dict[str, str]]:
        columns = self._model.columns
        return [{each.title: each.shown(record) for each in columns} for record in self.records]

    def select_first(self) -> None:
        if self.records and not self.selected():
            self.selectRow(0)

    def contents(self, selected_only: bool) -> list[list[object]]:
        columns, records = (
            self._model.columns,
            (selected_only and self.selected()) or self._sorted(),
        )
        rows: list[list[object]] = [[tr(each.title) for each in columns]]
        return rows + [[each.exported(record) for each in columns] for record in records]

    def apply_filter(self) -> None:
        self._refresh()

    def hold(self, held: bool) -> None:
        was_held, self._held = self._held, held
        if was_held:
            self._refresh(in_place=self.underMouse())

    def _sort_chosen(self, *_: object) -> None:
        self.horizontalHeader().setSortIndicatorShown(True)
        self._refresh()

    def _sorted(self) -> list[Any]:
        header, given = self.horizontalHeader(), self._given
        for word in self.filter.text().casefold().split():
            given = self._showing(word, given)
        if not header.isSortIndicatorShown():
            return given
        value = self._model.columns[header.sortIndicatorSection()].value
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        valued = [(value(each), each) for each in given]
        known = [pair for pair in valued if pair[0] is not None]
        known.sort(key=itemgetter(0), reverse=descending)
        return [each for _, each in known] + [each for found, each in valued if found is None]

    def _showing(self, word: str, records: list[Any]) -> list[Any]:
        """A word mostly stands in the same column of every row, so that one is read first."""
        columns, found = list(self._model.columns), []
        for record in records:
            for place, column in enumerate(columns):
                if word in column.shown(record).casefold():
                    columns.insert(0, columns.pop(place))
                    found.append(record)
                    break
        return found

    def _in_their_places(self, records: list[Any]) -> tuple[list[Any], set[int]]:
        """New records come last. Also returns the rows of those that have gone."""
        new = {self._key(each): each for each in records}
        keys = [self._key(each) for each in self.records]
        gone = {row for row, key in enumerate(keys) if key not in new}
        is_another_list = records and len(gone) == len(keys) and not self._model.gone
        if is_another_list or len(gone) > _MOST_GONE_ROWS:
            return records, set()
        kept = [new.pop(key, each) for key, each in zip(keys, self.records)]
        return [*kept, *new.values()], gone

    def _refresh(self, *, in_place: bool = False) -> None:
        if self._held:
            return
        model, records = self._model, self._sorted()
        gone: set[int] = set()
        if in_place and self._has_keys:
            records, gone = self._in_their_places(records)
        keys = [self._key(each) for each in records]
        if keys == [self._key(each) for each in model.records] and gone == model.gone:
            before, model.records = model.records, records
            self._repaint(before)
            return
        chosen = {self._key(each) for each in self.selected()}
        model.beginResetModel()
        model.records, model.gone = records, gone
        model.endResetModel()
        self._select(chosen)

    def _repaint(self, before: list[Any]) -> None:
        if not self.is_self_contained:
            self.viewport().update()
            return
        width, height = self.viewport().width(), self.verticalHeader().defaultSectionSize()
        for row, (old, new) in enumerate(zip(before, self.records)):
            if old != new:
                self.viewport().update(0, self.rowViewportPosition(row), width, height)

    def _select(self, keys: set[Hashable]) -> None:
        """All at once, since each change of the selection makes its listeners read all of it."""
        model, selection, flags = self._model, QItemSelection(), QItemSelectionModel.SelectionFlag
        rows = [
            row
            for row, record in enumerate(self.records if keys else ())
            if self._key(record) in keys and row not in model.gone
        ]
        for _, neighbours in groupby(enumerate(rows), lambda each: each[1] - each[0]):
            span = [row for _, row in neighbours]
            selection.select(model.index(span[0], 0), model.index(span[-1], len(model.columns) - 1))
        if rows:
            with self.not_scrolling():
                self.selectionModel().setCurrentIndex(model.index(rows[-1], 0), flags.NoUpdate)
                self.selectionModel().select(selection, flags.Select)
        self.choice_changed.emit()
