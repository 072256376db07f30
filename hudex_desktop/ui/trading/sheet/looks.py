"""How a whole row of the sheet looks: its title, its orders and its figures."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.settings.preferences import OwnSheet
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.sheet.cells import (
    Column,
    Look,
    base_only_look,
    columns_of,
    figure_look,
    order_look,
)
from hudex_desktop.ui.trading.sheet.rows import Ladder
from hudex_desktop.ui.widgets.theme import colours

_DAYS_A_YEAR = 365
_BLANK = Look()
_FIRST_ASK_COLUMN = 3
_BASE_ONLY = ("day", "weekend", "week")


class PeriodRow(NamedTuple):
    title: str
    level: int
    # By profile. A period that has expired has none.
    ladders: dict[str, Ladder]
    # The rows of its opened book, and how many more its orders would fill after this one.
    opened_rows: int | None
    rows_beyond: int
    has_own_orders: bool


def is_tradable(desk: Desk, ladder: Ladder) -> bool:
    return ladder.contract.phase != "halt" and desk.trader.connected


class RowLooks:
    """It holds for one theme, and while the same contracts are listed."""

    def __init__(self, desk: Desk, source: hudex.Segment | OwnSheet) -> None:
        self._desk, self._is_power, self._columns = desk, source == "power", columns_of(source)
        self.theme = colours()
        self._figures: dict[tuple[str, str], tuple[object, Look]] = {}

    def of_heading(self, group: str, is_folded: bool) -> list[Look]:
        fill = self.theme.heading
        title = Look(group, fill=fill, bold=True, mark="▸" if is_folded else "▾")
        return [title] + [Look(fill=fill)] * (len(self._columns) - 1)

    def of_period(self, row: PeriodRow, flashing: Container[str]) -> list[Look]:
        if not row.ladders:
            return self._of_expired(row)
        base = next(iter(row.ladders.values())).contract
        looks = [self._first(row, base)]
        for column in self._columns[1:]:
            ladder = row.ladders.get(column.profile)
            if ladder is None or (row.level and not column.side):
                looks.append(_BLANK)
            elif column.side:
                looks.append(self._order(row, column, column.side, ladder))
            else:
                looks.append(self._figure(column, ladder, ladder.contract.name in flashing))
        if self._is_power and not row.level and base.period in _BASE_ONLY:
            looks[len(looks) // 2 + 1] = base_only_look(base)
        return looks

    def _of_expired(self, row: PeriodRow) -> list[Look]:
        looks = [_BLANK] * len(self._columns)
        if not row.level:
            looks[0] = Look(row.title, self.theme.faint, italic=True)
            looks[_FIRST_ASK_COLUMN] = Look(term("expired"), self.theme.faint, italic=True)
        return looks

    def _first(self, row: PeriodRow, contract: hudex.Contract) -> Look:
        theme, ladders = self.theme, row.ladders.values()
        if row.level and row.rows_beyond:
            return Look(tr("{count} more", count=row.rows_beyond), theme.amber, mark="▾")
        if row.level:
            is_open = not self._desk.read_only and any(is_tradable(self._desk, e) for e in ladders)
            invites = is_open and row.level == max(each.depth for each in ladders)
            return Look(tr("new order →"), theme.faint, italic=True) if invites else _BLANK
        mark = "+" if row.opened_rows is None else "−"
        look = Look(row.title, mark=mark, note=self._expiry(contract))
        return look._replace(ink=theme.own, fill=theme.own_fill) if row.has_own_orders else look

    def _expiry(self, contract: hudex.Contract) -> str:
        """Where no column gives it. A day's title leaves no room, and its last day is its eve."""
        if contract.period == "day" or any(each.field == "expiry" for each in self._columns):
            return ""
        last, today = contract.last_trading_day, formats.local(self._desk.market.clock.now).date()
        # Beside "28 Dec", a month written "Dec-28" would be read as a day.
        return formats.short_day(last) if (last - today).days < _DAYS_A_YEAR else f"{last:%Y-%m}"

    def _order(self, row: PeriodRow, column: Column, side: hudex.Side, ladder: Ladder) -> Look:
        user, greyed = self._desk.market.identity.user, not is_tradable(self._desk, ladder)
        look = order_look(column, ladder.rung(side, row.level), row.level, user, greyed)
        shown = row.opened_rows or 1
        is_foot = column.field == "quantity" and row.level == shown - 1
        if is_foot and not look.mark and ladder.own_below(side, shown):
            return look._replace(mark="▼", mark_ink=self.theme.amber)
        return look

    def _figure(self, column: Column, ladder: Ladder, flashes: bool) -> Look:
        """Quotes change far more often than the figures beside them, so these are kept."""
        key, basis = (ladder.contract.name, column.field), (ladder.contract, flashes, ladder.net)
        known = self._figures.get(key)
        if known is None or known[0] != basis:
            known = self._figures[key] = basis, figure_look(column, ladder, flashes)
        return known[1]
