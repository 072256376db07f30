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
from hudex_desktop.i18n import formats, tr
from hudex_desktop.settings.preferences import OwnSheet
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.sheet.cells import (
    Column,
    Look,
    base_only_look,
    columns_of,
    figure_look,
    hint,
    order_look,
    value_of,
)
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
_DAYS_A_YEAR = 365
_BLANK = Look()
_FIRST_ASK_COLUMN = 3
# Of the book that is open at the start. A live book is often deeper, but only for moments.
_FIRST_DEPTH = 5
_MOST_EXPIRED = 50
_BASE_ONLY = ("day", "weekend", "week")


class SheetModel(QAbstractTableModel):
    rows_changed = Signal(list)
    listing_changed = Signal()

    def __init__(self, parent: QObject, desk: Desk, source: hudex.Segment | OwnSheet) -> None:
        super().__init__(parent)
        self._desk, self._source = desk, source
        self.wanted: Callable[[str], bool] = lambda title: True
        self._looks: dict[int, list[Look]] = {}
        self._figures: dict[tuple[str, str], tuple[object, Look]] = {}
        self._theme = colours()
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
            if self.look(index).mark_ink == self._theme.amber:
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
        return ladder.contract.phase != "halt" and self._desk.trader.connected

    def look(self, index: Index) -> Look:
        return self.looks(index.row())[index.column()]

    def looks(self, number: int) -> list[Look]:
        if self._theme is not colours():
            self._theme, self._looks, self._figures = colours(), {}, {}
        if number not in self._looks:
            self._looks[number] = self._row_looks(self.rows[number])
        return self._looks[number]

    def _row_looks(self, row: Row) -> list[Look]:
        heading, others = self._theme.heading, self.columns[1:]
        if row.period is None:
            mark = "▸" if row.group in self._folded_groups else "▾"
            return [Look(row.group, fill=heading, bold=True, mark=mark)] + [
                Look(fill=heading)
            ] * len(others)
        user = self._desk.market.identity.user
        if not self._ladders_of(row.period):
            looks = [_BLANK] * len(self.columns)
            if not row.level:
                looks[0] = Look(row.period.title, self._theme.faint, italic=True)
                looks[_FIRST_ASK_COLUMN] = Look(term("expired"), self._theme.faint, italic=True)
            return looks
        looks, shown = [self._first_look(row, row.period)], self._depths.get(row.period.title, 1)
        for column in others:
            ladder = self.ladders.get(row.period.contracts.get(column.profile, ""))
            if ladder is None or (row.level and not column.side):
                looks.append(_BLANK)
            elif column.side:
                rung, greyed = ladder.rung(column.side, row.level), not self.is_tradable(ladder)
                look = order_look(column, rung, row.level, user, greyed)
                is_foot = column.field == "quantity" and row.level == shown - 1
                if is_foot and not look.mark and ladder.own_below(column.side, shown):
                    look = look._replace(mark="▼", mark_ink=self._theme.amber)
                looks.append(look)
            else:
                looks.append(self._figure_look(column, ladder))
        base = self._ladders_of(row.period)[0].contract
        if self._source == "power" and not row.level and base.period in _BASE_ONLY:
            looks[len(looks) // 2 + 1] = base_only_look(base)
        return looks

    def _first_look(self, row: Row, period: Period) -> Look:
        theme = self._theme
        if row.level and (more := self.rows_beyond(row)):
            return Look(tr("{count} more", count=more), theme.amber, mark="▾")
        if row.level:
            is_open = not self._desk.read_only and any(
                map(self.is_tradable, self._ladders_of(period))
            )
            invites = is_open and row.level == self._depth_of(period)
            return Look(tr("new order →"), theme.faint, italic=True) if invites else _BLANK
        mark = "−" if period.title in self._depths else "+"
        look = Look(period.title, mark=mark, note=self._expiry(period))
        if self._working.isdisjoint(period.contracts.values()):
            return look
        return look._replace(ink=theme.own, fill=theme.own_fill)

    def _expiry(self, period: Period) -> str:
        """Where no column gives it. A day's title leaves no room, and its last day is its eve."""
        contract = self._ladders_of(period)[0].contract
        if contract.period == "day" or any(each.field == "expiry" for each in self.columns):
            return ""
        last, today = contract.last_trading_day, formats.local(self._desk.market.clock.now).date()
        # Beside "28 Dec", a month written "Dec-28" would be read as a day.
        return formats.short_day(last) if (last - today).days < _DAYS_A_YEAR else f"{last:%Y-%m}"

    def _figure_look(self, column: Column, ladder: Ladder) -> Look:
        """Quotes change far more often than the figures beside them, so these are kept."""
        name, basis = (
            ladder.contract.name,
            (ladder.contract, ladder.contract.name in self._flashing, ladder.net),
        )
        known = self._figures.get((name, column.field))
        if known is None or known[0] != basis:
            known = self._figures[name, column.field] = basis, figure_look(column, ladder, basis[1])
        return known[1]

    def _includes(self, contract: hudex.Contract) -> bool:
        if isinstance(self._source, OwnSheet):
            return not {contract.name, contract.product}.isdisjoint(self._source.contracts)
        return contract.segment == self._source

    def _ladders_of(self, period: Period) -> list[Ladder]:
        return [self.ladders[name] for name in period.contracts.values() if name in self.ladders]

    def _depth_of(self, period: Period) -> int:
        return max((each.depth for each in self._ladders_of(period)), default=0)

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
            self._figures = {}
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
