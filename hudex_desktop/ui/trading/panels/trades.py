"""The member's trades, their clearing status and their cancellation."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime, timezone
from functools import partial

from qtpy.QtCore import QPoint, Qt
from qtpy.QtGui import QContextMenuEvent, QKeyEvent

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.columns import CONTRACT, SIDE
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.cancellation import CancellationDialog, summary, terms_of
from hudex_desktop.ui.trading.some_trades import cancel_trades
from hudex_desktop.ui.widgets.basics import action
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_REQUESTS = {"asked": N_("Consent asked"), "to_answer": N_("Please answer")}


def clearing_status(fill: hudex.Fill) -> str:
    if fill.request == "stands":
        return tr("{status}, stands", status=term(fill.status))
    return tr(_REQUESTS[fill.request]) if fill.request else term(fill.status)


def _status_ink(fill: hudex.Fill) -> str:
    return colours().red if fill.cancelled else colours().amber if fill.answer_by else ""


def _role(fill: hudex.Fill) -> str:
    if fill.spread:
        return tr("Spread {number}", number=str(fill.spread))
    return "OTC" if fill.otc else tr("Aggressor") if fill.aggressor else tr("Initiator")


def _value(fill: hudex.Fill) -> object:
    return fill.quantity * fill.hours * fill.price


_TIME = Column("Time", "", lambda fill: fill.at, formats.short_moment)
_WIDEST_MOMENT = datetime(2021, 5, 28, 10, tzinfo=timezone.utc)
_COLUMNS = (
    Column("Trade", "00000", lambda fill: fill.trade),
    _TIME,
    CONTRACT,
    SIDE,
    Column("MW", "000", lambda fill: fill.quantity),
    Column("Price", "000.00", lambda fill: fill.price, formats.price),
    Column("Value, EUR", "0,000,000.00", _value, formats.money),
    Column("Role", "Spread 000x", _role),
    Column("Fee, EUR", "000.00", lambda fill: fill.fee, formats.money),
    Column("Clearing", "Consent asked", clearing_status, ink=_status_ink),
    Column("Order", "00000", lambda fill: fill.order_id or None),
    Column("Account", "TECHNICAL", lambda fill: fill.account),
    Column("Trader", "gamma1", lambda fill: fill.user),
)


class TradesTable(Table):
    def __init__(self, desk: Desk) -> None:
        hint = tr("No trades yet. Click an ask on the sheet to buy, or a bid to sell.")
        hint += "\n" + tr("To have a trade cancelled, right-click it here.")
        # Its many columns must not scroll sideways on a laptop, so none has room to spare.
        time = replace(_TIME, sample=formats.short_moment(_WIDEST_MOMENT) + ".")
        columns = [time if each is _TIME else each for each in _COLUMNS]
        super().__init__(tr("Trades"), hint, columns, lambda fill: fill.trade)
        self._desk = desk
        self.cell_padding = 12
        desk.changed.connect(self._follow)
        self.show_records(reversed(desk.market.fills))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete and self.selected() and not self._desk.read_only:
            self._desk.tasks.start(self._ask(*self.selected()))
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        index = self.index_for_menu(event)
        if not index.isValid() or self._desk.read_only:
            super().contextMenuEvent(event)
        else:
            self._desk.tasks.start(
                self._offer(self.records[index.row()], QPoint(event.globalPos()))
            )

    async def _offer(self, fill: hudex.Fill, where: QPoint) -> None:
        desk, terms = self._desk, await terms_of(self._desk, fill.trade)
        menu = self.new_menu()

        def add(title: str, client: hudex.Client, command: hudex.Command) -> None:
            menu.addAction(
                action(menu, title, partial(send_or_explain, self, desk, client, command))
            )

        if fill.request == "to_answer":
            for title, agree in ((tr("&Agree to cancel"), True), (tr("&Refuse to cancel"), False)):
                add(title, desk.trader, hudex.AnswerCancellation(trade=fill.trade, agree=agree))
        elif fill.cancelled or terms is None:
            menu.addAction(tr("This trade is cancelled")).setEnabled(False)
        else:
            title = tr("&Cancel this trade… ({terms})", terms=summary(terms, desk.market.clock.now))
            menu.addAction(action(menu, title, lambda: desk.tasks.start(self._ask(fill))))
        if len(chosen := self.selected()) > 1:
            title = tr("Cancel the {count} chosen &trades…", count=formats.whole(len(chosen)))
            menu.addAction(action(menu, title, lambda: desk.tasks.start(self._ask(*chosen))))
        if fill.status == "pending" and desk.operates:
            menu.addSeparator()
            refusal = hudex.RefuseClearing(trade=fill.trade)
            add(tr("As the clearing &house, refuse it"), desk.operator, refusal)
        self.pop_up(menu, where)

    async def _ask(self, fill: hudex.Fill, *others: hudex.Fill) -> None:
        if others:
            await cancel_trades(self, self._desk, (fill, *others))
        elif terms := await terms_of(self._desk, fill.trade):
            CancellationDialog(self, self._desk, fill, terms).present()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Fill):
            self.show_records(reversed(self._desk.market.fills))
