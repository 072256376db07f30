"""One segment's sheet as a Qt model. It changes once a frame, and not while a button is down."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, Union

from qtpy.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, QTimer

from hudex_desktop import client as hudex
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.sheet.cells import Look, columns_of, figure_look, hint, order_look
from hudex_desktop.ui.sheet.rows import Ladder, Period, Row, ladder_of, periods_of
from hudex_desktop.ui.theme import colours
from hudex_desktop.ui.widgets import tooltip

Index = Union[QModelIndex, QPersistentModelIndex]

_FLASH_MILLISECONDS = 700
_LEAST_DEPTH_ROWS = 5


class SheetModel(QAbstractTableModel):
    def __init__(self, parent: QObject, desk: Desk, segment: hudex.Segment) -> None:
        super().__init__(parent)
        self._desk, self._segment = desk, segment
        self.columns = columns_of(segment)
        self.rows: list[Row] = []
        self.ladders: dict[str, Ladder] = {}
        self._periods: list[Period] = []
        # Rows shown for each expanded period. It only grows, so that the rows below keep still.
        self._depths: dict[str, int] = {}
        self._folded_groups: set[str] = set()
        self._stale = set(desk.market.contracts)
        self._held = False
        self._newest_order = max(desk.market.orders, default=0)
        self._flashing: set[str] = set()
        self._flash_timer = QTimer(self)
        self._flash_timer.setSingleShot(True)
        self._flash_timer.timeout.connect(self._end_flash)
        self._refresh()
        front_month = next((each for each in self._periods if each.group == "Months"), None)
        if front_month:
            self.toggle(Row(front_month.group, front_month))
        desk.changed.connect(self._follow)

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_title = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.columns[section].title if is_title else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.look(index).text
        if role == Qt.ItemDataRole.ToolTipRole and (ladder := self.ladder_at(index)):
            return tooltip(hint(self.columns[index.column()], ladder, self.rows[index.row()].level))
        return None

    def ladder_at(self, index: Index) -> Ladder | None:
        """The first column belongs to the row's first contract."""
        period = self.rows[index.row()].period if index.isValid() else None
        if period is None:
            return None
        profile = self.columns[index.column()].profile or next(iter(period.contracts))
        return self.ladders.get(period.contracts.get(profile, ""))

    def index_of(self, contract: str, title: str, level: int = 0) -> QModelIndex:
        profile = self.ladders[contract].contract.profile
        column = [(each.profile, each.title) for each in self.columns].index((profile, title))
        for number, row in enumerate(self.rows):
            if row.period and row.level == level and contract in row.period.contracts.values():
                return self.index(number, column)
        return QModelIndex()

    def is_tradable(self, ladder: Ladder) -> bool:
        return ladder.contract.phase != "halt" and self._desk.trader.connected

    def look(self, index: Index) -> Look:
        theme, row, column = colours(), self.rows[index.row()], self.columns[index.column()]
        if row.period is None:
            if column.profile:
                return Look(fill=theme.heading)
            mark = "▸" if row.group in self._folded_groups else "▾"
            return Look(row.group, fill=theme.heading, bold=True, mark=mark)
        if not column.profile:
            mark = "−" if row.period.title in self._depths else "+"
            return Look() if row.level else Look(row.period.title, mark=mark)
        ladder = self.ladder_at(index)
        if ladder and column.side:
            rung, user = ladder.rung(column.side, row.level), self._desk.market.identity.user
            return order_look(column, rung, row.level, user, not self.is_tradable(ladder))
        if ladder and not row.level:
            return figure_look(column, ladder, ladder.contract.name in self._flashing)
        return Look()

    def toggle(self, row: Row) -> None:
        if row.period is None:
            self._folded_groups ^= {row.group}
        elif self._depths.pop(row.period.title, None) is None:
            self._depths[row.period.title] = _LEAST_DEPTH_ROWS
        self._refresh()

    def hold(self, held: bool) -> None:
        self._held = held
        self._refresh()

    def _follow(self, frame: Frame) -> None:
        self._stale |= frame.contracts
        if traded := {
            trade.contract
            for trade in frame.each(hudex.Trade)
            if trade.aggressor and not trade.cancelled
        }:
            self._flashing = traded
            self._flash_timer.start(_FLASH_MILLISECONDS)
        for order in frame.each(hudex.Order):
            if order.id > self._newest_order and order.live:
                self._newest_order = order.id
                self._reveal(order.contract)
        if frame.contracts or not self._desk.trader.connected:
            self._refresh()

    def _reveal(self, contract: str) -> None:
        for period in self._periods:
            if contract in period.contracts.values():
                self._depths.setdefault(period.title, _LEAST_DEPTH_ROWS)

    def _end_flash(self) -> None:
        self._flashing = set()
        self._repaint()

    def _refresh(self) -> None:
        if self._held:
            return
        self._rebuild_ladders()
        rows = self._layout()
        if rows != self.rows:
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        else:
            self._repaint()

    def _repaint(self) -> None:
        if self.rows:
            last = self.index(len(self.rows) - 1, len(self.columns) - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def _rebuild_ladders(self) -> None:
        market, listed_before = self._desk.market, set(self.ladders)
        own: defaultdict[str, list[hudex.Order]] = defaultdict(list)
        for order in self._desk.live_orders():
            own[order.contract].append(order)
        for name in self._stale:
            contract = market.contracts.get(name)
            if contract and contract.segment == self._segment:
                self.ladders[name] = ladder_of(market, contract, own[name])
            else:
                self.ladders.pop(name, None)
        self._stale = set()
        if listed_before != set(self.ladders):
            self._periods = periods_of(each.contract for each in self.ladders.values())
            titles = {period.title for period in self._periods}
            self._depths = {title: rows for title, rows in self._depths.items() if title in titles}

    def _layout(self) -> list[Row]:
        rows: list[Row] = []
        for period in self._periods:
            if not rows or rows[-1].group != period.group:
                rows.append(Row(period.group))
            if period.group in self._folded_groups:
                continue
            if period.title in self._depths:
                # One row more than the orders need, so that there is an empty cell to click.
                needed = 1 + max(self.ladders[name].depth for name in period.contracts.values())
                self._depths[period.title] = max(self._depths[period.title], needed)
            levels = range(self._depths.get(period.title, 1))
            rows += [Row(period.group, period, level) for level in levels]
        return rows
