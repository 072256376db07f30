"""The operator reviews, amends and publishes a segment's settlement prices."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from qtpy.QtWidgets import QAbstractItemView, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.i18n.numbers import NumberError, read_number
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import CommandDialog
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.settlement.steps import METHODS
from hudex_desktop.ui.trading.settlement.why import explain_price
from hudex_desktop.ui.widgets.banner import Banner
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.fields import NumberBox, TypingError
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours


def _remark(found: hudex.Explanation) -> str:
    return (
        tr("Past cap or quotes")
        if found.forced
        else tr("Spot hours missing")
        if found.missing_hours
        else ""
    )


class ApprovalDialog(CommandDialog):
    def __init__(self, parent: QWidget, desk: Desk, waiting: Sequence[hudex.Explanation]) -> None:
        self._segment = waiting[0].segment
        title = tr(
            "Approve the settlement prices: {segment}, {day}",
            segment=term(self._segment),
            day=formats.day(waiting[0].day),
        )
        super().__init__(parent, desk, title, tr("Publish"))
        self._typed: dict[str, str] = {}
        columns = (
            CONTRACT,
            Column("Previous", "000.00", lambda each: each.previous, formats.price),
            Column("Computed", "000.00", lambda each: each.computed, formats.price),
            Column("Amended", "000.00", lambda each: self._typed.get(each.contract)),
            Column("Source", "Trades and pairs", lambda each: tr(METHODS[each.method])),
            Column("Remark", "Spot hours missing", _remark, ink=lambda _: colours().amber),
        )
        self.table = Table(tr("Waiting prices"), "", columns, lambda each: each.contract)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.show_records(waiting)
        self.table.selectRow(0)
        self.table.selectionModel().selectionChanged.connect(self._row_chosen)
        self.price = NumberBox(Decimal("0.01"), tr("Amended price"))
        self.price.changed.connect(self._amend)
        why = button(
            tr("&Why this price?"), lambda: explain_price(self, desk, self._chosen(), waiting=True)
        )
        buttons = row(
            why, label(tr("Amend it to")), self.price, None, self.send_button, self.close_button
        )
        self.arrange(self.table, self.refusal, buttons, resizable=True)
        self.resize(self.fontMetrics().averageCharWidth() * 110, 520)

    async def deliver(self) -> hudex.Reply:
        prices = {}
        for name, text in self._typed.items():
            try:
                prices[name] = read_number(text, "price")
            except NumberError as error:
                self._go_to(name)
                raise TypingError(self.price, f"{name}: {error}") from None
        return await self.desk.operator.send(
            hudex.ApproveSettlement(segment=self._segment, prices=prices)
        )

    def point_at_fault(self, problem: hudex.Problem) -> None:
        self._go_to(problem.facts.get("contract", ""))
        super().point_at_fault(problem)

    def _go_to(self, contract: str) -> None:
        for number, each in enumerate(self.table.records):
            if each.contract == contract:
                self.table.selectRow(number)

    def _chosen(self) -> str:
        return str(self.table.records[max(self.table.currentIndex().row(), 0)].contract)

    def _row_chosen(self, *_: object) -> None:
        self.price.show_text(self._typed.get(self._chosen(), ""))

    def _amend(self, text: str) -> None:
        self._typed.pop(self._chosen(), None)
        if text.strip():
            self._typed[self._chosen()] = text
        self.table.viewport().update()


def review_prices(parent: QWidget, desk: Desk) -> None:
    async def ask() -> None:
        waiting = (await desk.operator.send(hudex.ExplainSettlement(waiting=True))).explanations
        if waiting:
            first = [each for each in waiting if each.segment == waiting[0].segment]
            ApprovalDialog(parent, desk, first).present()

    desk.tasks.start(ask())


class ApprovalBanner(Banner):
    def __init__(self, desk: Desk) -> None:
        super().__init__("amber", {tr("Review…"): lambda: review_prices(self, desk)})
        self._desk = desk
        desk.changed.connect(self.refresh)

    def refresh(self, *_: object) -> None:
        segments = self._desk.market.status.segments
        waiting = [term(name) for name, each in segments.items() if each.awaiting_approval]
        text = tr(
            "Settlement prices wait for the operator's approval: {names}", names=", ".join(waiting)
        )
        self.say(text if waiting and self._desk.trader.connected else "")
