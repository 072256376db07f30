"""Asks for the cancellation of several trades at once."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.trading import bulk
from hudex_desktop.ui.trading.cancellation import summary
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import ask
from hudex_desktop.ui.widgets.theme import colours


class Request(NamedTuple):
    fill: hudex.Fill
    terms: hudex.CancellationTerms


class SomeTradesDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, requests: Sequence[Request]) -> None:
        super().__init__(parent, tr("Cancel several trades"))
        self._market, self._requests = desk.market, requests
        columns = (
            Column("Trade", "000000", lambda each: each.fill.trade),
            Column("Deal", "x" * 36, lambda each: words.deal(each.fill)),
            Column("Ground", "x" * 32, self._ground, ink=self._ink),
            Column("Fee, EUR", "0,000.00", self._fee, formats.money),
        )
        self.table = Table(tr("Cancel several trades"), "", columns)
        self.table.show_records(requests)
        self.total = label(tone="strong")
        self.send_button = button(tr("Ask to cancel"), self.accept, default=True)
        about = tr(
            "Each trade is judged on its own. An obvious error is cancelled at once. Any other"
            " stands unless its counterparty agrees. The fee is due whatever the outcome."
        )
        buttons = row(self.total, None, self.send_button, button(tr("Close"), self.reject))
        self.arrange(self.table, label(about, "faint", wrap=True), buttons, resizable=True)
        self.resize(self.fontMetrics().averageCharWidth() * 115, 340)
        desk.changed.connect(self._follow)
        self._follow(Frame())

    def possible(self) -> list[Request]:
        return list(filter(self._is_possible, self._requests))

    def _is_possible(self, each: Request) -> bool:
        now = self._market.clock.now
        return each.terms.obstacle is None and (each.terms.deadline or now) >= now

    def _ground(self, each: Request) -> str:
        if each.fill.cancelled:
            return words.term("cancelled")
        return summary(each.terms, self._market.clock.now)

    def _ink(self, each: Request) -> str:
        return "" if self._is_possible(each) else colours().red

    def _fee(self, each: Request) -> Decimal | None:
        return each.terms.fee if self._is_possible(each) else None

    def _follow(self, frame: Frame) -> None:
        possible = self.possible()
        fees = sum((each.terms.fee for each in possible), Decimal(0))
        self.total.setText(
            tr(
                "To be asked for: {count}. Fees: {fees} EUR.",
                count=formats.whole(len(possible)),
                fees=formats.money(fees),
            )
        )
        self.send_button.setEnabled(bool(possible))
        self.table.viewport().update()


async def cancel_trades(parent: QWidget, desk: Desk, fills: Sequence[hudex.Fill]) -> None:
    client, report = desk.trader, desk.reported.emit
    found = await bulk.send_each(
        client, fills, lambda fill: hudex.DescribeCancellation(trade=fill.trade), report
    )
    requests = [
        Request(fill, each.cancellation) for fill, each in found.replies if each.cancellation
    ]
    dialog = SomeTradesDialog(parent, desk, requests)
    if not await ask(dialog):
        return
    wanted = [each.fill for each in dialog.possible()]
    result = await bulk.send_each(
        client, wanted, lambda fill: hudex.CancelTrade(trade=fill.trade), report
    )
    outcomes = [reply.fills[0].cancelled for _, reply in result.with_status("ok")]
    text = tr(
        "Trades cancelled: {done}. Waiting for consent: {waiting}.",
        done=formats.whole(outcomes.count(True)),
        waiting=formats.whole(outcomes.count(False)),
    )
    report(text)
    bulk.explain(parent, result, text, words.deal)
