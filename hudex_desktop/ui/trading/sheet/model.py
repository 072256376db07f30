"""One segment's sheet as a Qt model. It changes once a frame, and not while a button is down.

A row changes its place only when the user asks. An opened book keeps its height, an expired
period keeps its row, a newly listed one goes to the end, and a sorted sheet keeps its order.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import groupby
from typing import Any

from qtpy.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QObject,
    Qt,
    QTimer,
    Signal,
)

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.settings.preferences import OwnSheet
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.trading.sheet.cells import (
    Look,
    columns_of,
    hint,
    value_of,
)
from hudex_desktop.ui.trading.sheet.looks import PeriodRow, RowLooks, is_tradable
from hudex_desktop.ui.trading.sheet.rows import (
    Ladder,
    Period,
    Row,
    Sorting,
    Unfolding,
    ladder_of,
    periods_of,
)
from hudex_desktop.ui.widgets.basics import tooltip
from hudex_desktop.ui.widgets.grid import Index
from hudex_desktop.ui.widgets.theme import colours

_FLASH_MILLISECONDS = 700
# Of the book that is open at the start. A live book is often deeper, but only for moments.
_FIRST_DEPTH = 5
_MOST_EXPIRED = 50


class SheetModel(QAbstractTableModel):
    rows_changed = Signal(list)
    listing_changed = Signal()

    def __init__(self, parent: QObject, desk: Desk, source: hudex.Segment | OwnSheet) -> None:
        super().__init__(parent)
        self._desk, self._source = desk, source
        self.wanted: Callable[[str], bool] = lambda title: True
        self._looks: dict[int, list[Look]] = {}
        self._look_maker = RowLooks(desk, source)
        self.columns = columns_of(source)
        self.rows: list[Row] = []
        self.ladders: dict[str, Ladder] = {}
        self.sorting: Sorting | None = None
        self._periods: list[Period] = []
        # The periods as they are shown, and whether any has expired or been listed since.
        self._places: list[Period] = []
        self.is_untidy = self._tidies_next = False
        # Rows shown for each expanded period.
        self._depths: dict[str, int] = {}
        self._folded_groups: set[str] = set()
        self._stale = set(desk.market.contracts)
        # The contracts in which the member has live orders, and its position in each.
        self._working: set[str] = set()
        self._nets = self._count_nets()
        self._held = False
        self._flashing: set[str] = set()
        self._flash_timer = QTimer(self)
        self._flash_timer.setSingleShot(True)
        self._flash_timer.timeout.connect(self._end_flash)
        self._refresh()
        front_month = next((each for each in self._periods if each.group == tr("Months")), None)
        if front_month:
            # It cannot grow unasked, so in a market with no orders yet it starts with some room.
            depth = self._depth_of(front_month) or _FIRST_DEPTH - 1
            self._depths[front_month.title] = min(depth, _FIRST_DEPTH) + 1
            self._refresh()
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
            text = hint(self.columns[index.column()], ladder, self.rows[index.row()].level)
            if self.look(index).mark_ink == colours().amber:
                text += "\n" + tr("▼ Your member has an order further down this book.")
            return tooltip(text)
        return None

    def ladder_at(self, index: Index) -> Ladder | None:
        """The first column belongs to the row's first contract."""
        period = self.rows[index.row()].period if index.isValid() else None
        if period is None:
            return None
        profile = self.columns[index.column()].profile or next(iter(period.contracts))
        return self.ladders.get(period.contracts.get(profile, ""))

    def index_of(self, contract: str, title: str, level: int = 0) -> QModelIndex:
        profile = (
            "own" if isinstance(self._source, OwnSheet) else self.ladders[contract].contract.profile
        )
        column = [(each.profile, each.title) for each in self.columns].index((profile, title))
        for number, row in enumerate(self.rows):
            if row.period and row.level == level and contract in row.period.contracts.values():
                return self.index(number, column)
        return QModelIndex()

    def is_tradable(self, ladder: Ladder) -> bool:
        return is_tradable(self._desk, ladder)

    def look(self, index: Index) -> Look:
        return self.looks(index.row())[index.column()]

    def looks(self, number: int) -> list[Look]:
        if self._look_maker.theme is not colours():
            self._look_maker, self._looks = RowLooks(self._desk, self._source), {}
        if number not in self._looks:
            self._looks[number] = self._row_looks(self.rows[number])
        return self._looks[number]

    def _row_looks(self, row: Row) -> list[Look]:
        if row.period is None:
            return self._look_maker.of_heading(row.group, row.group in self._folded_groups)
        title, names = row.period.title, row.period.contracts
        ladders = {key: self.ladders[name] for key, name in names.items() if name in self.ladders}
        is_own = not self._working.isdisjoint(names.values())
        opened = self._depths.get(title), self.rows_beyond(row)
        shown = PeriodRow(title, row.level, ladders, *opened, is_own)
        return self._look_maker.of_period(shown, self._flashing)

    def _includes(self, contract: hudex.Contract) -> bool:
        if isinstance(self._source, OwnSheet):
            return not {contract.name, contract.product}.isdisjoint(self._source.contracts)
        return contract.segment == self._source

    def _depth_of(self, period: Period) -> int:
        names = (each for each in period.contracts.values() if each in self.ladders)
        return max((self.ladders[each].depth for each in names), default=0)

    def rows_beyond(self, row: Row) -> int:
        """At the last row of an opened book, how many more its orders would fill."""
        if row.period is None or self._depths.get(row.period.title) != row.level + 1:
            return 0
        return max(self._depth_of(row.period) - row.level - 1, 0)

    def toggle(self, row: Row) -> None:
        if row.period is None:
            self._folded_groups ^= {row.group}
        elif self.rows_beyond(row) or row.period.title not in self._depths:
            self._fit(row.period)
        else:
            del self._depths[row.period.title]
        self._refresh()

    def _fit(self, period: Period) -> None:
        """One row more than the orders need, so that there is an empty cell to click."""
        self._depths[period.title] = max(self._depth_of(period), 1) + 1

    def refit(self) -> None:
        for period in self._periods:
            if period.title in self._depths:
                self._fit(period)
        self.tidy()

    def place_of(self, order: hudex.Order, column: int) -> QModelIndex:
        """Invalid if the order is out of sight."""
        ladder = self.ladders.get(order.contract)
        ids = [each.own and each.own.id for each in ladder.sides[order.side]] if ladder else []
        if order.id not in ids:
            return QModelIndex()
        row = self.index_of(order.contract, tr("Bid"), ids.index(order.id)).row()
        return self.index(row, column)

    def tidy(self) -> None:
        """Puts every row where it belongs by now."""
        self._tidies_next = True
        self._refresh()

    def unfolding(self) -> Unfolding:
        expanded = {
            each.anchor: self._depths[each.title]
            for each in self._periods
            if each.title in self._depths
        }
        folded = {each.anchor for each in self._periods if each.group in self._folded_groups}
        return Unfolding(expanded, folded)

    def unfold(self, how: Unfolding) -> None:
        periods = {each.anchor: each for each in self._periods}
        self._depths = {periods[k].title: rows for k, rows in how.expanded.items() if k in periods}
        self._folded_groups = {periods[each].group for each in how.folded if each in periods}
        self._looks = {}
        self._refresh()

    def sort_by(self, sorting: Sorting | None) -> None:
        self.sorting = sorting
        self.tidy()

    def hold(self, held: bool) -> None:
        self._held = held
        self._refresh()

    def _count_nets(self) -> Counter[str]:
        nets: Counter[str] = Counter()
        for position in self._desk.market.positions if self._desk.has_member else ():
            nets[position.contract] += position.net
        return nets

    def _follow(self, frame: Frame) -> None:
        self._stale |= frame.contracts
        if frame.has(hudex.Position, hudex.PositionRemoved):
            self._nets = self._count_nets()
        if traded := {
            trade.contract
            for trade in frame.each(hudex.Trade)
            if trade.aggressor and not trade.cancelled
        }:
            self._stale |= self._flashing
            self._flashing = traded
            self._flash_timer.start(_FLASH_MILLISECONDS)
        if not self._desk.trader.connected:
            self._stale |= set(self.ladders)
        if self._stale:
            self._refresh()
        # Whoever moves the clock has asked for another day's sheet.
        if self.is_untidy and (self._desk.past or (frame.jumped and self._desk.operates)):
            self.tidy()

    def _end_flash(self) -> None:
        self._stale |= self._flashing
        self._flashing = set()
        self._refresh()

    def _refresh(self) -> None:
        if self._held:
            return
        stale = self._stale
        self._rebuild_ladders()
        if self._tidies_next:
            self._places, self._tidies_next, self.is_untidy = self._sorted_periods(), False, False
            titles = {period.title for period in self._places}
            self._depths = {title: rows for title, rows in self._depths.items() if title in titles}
            self.listing_changed.emit()
        rows = self._layout()
        if rows != self.rows:
            self.beginResetModel()
            self.rows, self._looks = rows, {}
            self.endResetModel()
            return
        changed = [
            n
            for n, row in enumerate(rows)
            if row.period and not stale.isdisjoint(row.period.contracts.values())
        ]
        for number in changed:
            self._looks.pop(number, None)
        self.rows_changed.emit(changed)

    def _rebuild_ladders(self) -> None:
        market, listed_before = self._desk.market, set(self.ladders)
        own: defaultdict[str, list[hudex.Order]] = defaultdict(list)
        for order in self._desk.live_orders():
            own[order.contract].append(order)
        self._working = set(own)
        for name in self._stale:
            contract = market.contracts.get(name)
            if contract and self._includes(contract):
                self.ladders[name] = ladder_of(market, contract, own[name], self._nets[name])
            else:
                self.ladders.pop(name, None)
        self._stale = set()
        if listed_before != set(self.ladders):
            self._periods = periods_of(
                (each.contract for each in self.ladders.values()),
                one_by_one=isinstance(self._source, OwnSheet),
            )
            self._look_maker = RowLooks(self._desk, self._source)
            self._keep_places()

    def _keep_places(self) -> None:
        listed = {each.title: each for each in self._periods}
        kept = [listed.pop(each.title, each)._replace(group=each.group) for each in self._places]
        self._places = kept + [each._replace(group=tr("Newly listed")) for each in listed.values()]
        self.is_untidy = self._places != self._periods
        # Or a sheet that is left to run for months would grow without end.
        self._tidies_next |= not kept or len(self._places) > len(self._periods) + _MOST_EXPIRED
        self.listing_changed.emit()

    def _sorted_periods(self) -> list[Period]:
        """Within each group, by the top row. Blanks come last."""
        if self.sorting is None:
            return self._periods
        column, descending = self.columns[self.sorting.column], self.sorting.descending

        def value(period: Period) -> Any:
            ladder = self.ladders.get(period.contracts.get(column.profile, ""))
            return ladder and value_of(column, ladder, 0)

        periods = []
        for _, members in groupby(self._periods, lambda each: each.group):
            group = list(members)
            known = [each for each in group if value(each) is not None]
            periods += sorted(known, key=value, reverse=descending)
            periods += [each for each in group if value(each) is None]
        return periods

    def _layout(self) -> list[Row]:
        rows: list[Row] = []
        for period in self._places:
            if not self.wanted(" ".join([period.group, period.title, *period.contracts.values()])):
                continue
            if not rows or rows[-1].group != period.group:
                rows.append(Row(period.group))
            if period.group in self._folded_groups:
                continue
            levels = range(self._depths.get(period.title, 1))
            rows += [Row(period.group, period, level) for level in levels]
        return rows
