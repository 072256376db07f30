"""Asking for a trade's cancellation: whether it qualifies, the time left and the fee."""

from __future__ import annotations

from datetime import datetime

from qtpy.QtWidgets import QFormLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr, translate
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.forms import CommandDialog
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.widgets.basics import button, label, row, say

_GROUNDS = {
    "obvious_error": N_("obvious error"),
    "consent": N_("needs consent"),
    "malfunction": N_("after a malfunction"),
}


def time_left(terms: hudex.CancellationTerms, now: datetime) -> str:
    if terms.deadline is None:
        return tr("late request allowed")
    minutes, seconds = divmod(int((terms.deadline - now).total_seconds()), 60)
    clock = f"{minutes}:{seconds:02}"
    return tr("{clock} left", clock=clock) if terms.deadline >= now else tr("too late")


def summary(terms: hudex.CancellationTerms, now: datetime) -> str:
    if terms.obstacle and terms.obstacle.code != "too_late":
        return tr("already asked for")
    return f"{tr(_GROUNDS[terms.ground])}, {time_left(terms, now)}"


async def terms_of(desk: Desk, trade: int) -> hudex.CancellationTerms | None:
    return (await desk.trader.send(hudex.DescribeCancellation(trade=trade))).cancellation


def _verdict(terms: hudex.CancellationTerms) -> str:
    if terms.ground == "malfunction":
        return tr("It was made during a declared malfunction, so it is cancelled at once.")
    if terms.ground == "obvious_error":
        return tr("It qualifies as an obvious error, so it is cancelled at once.")
    return tr(
        "It does not qualify as an obvious error. The counterparty is asked"
        " anonymously, and the trade stands unless it agrees within {consent_minutes}"
        " minutes.",
        consent_minutes=terms.consent_minutes,
    )


class CancellationDialog(CommandDialog):
    def __init__(
        self, parent: QWidget, desk: Desk, fill: hudex.Fill, terms: hudex.CancellationTerms
    ) -> None:
        super().__init__(
            parent, desk, tr("Cancel trade {trade}", trade=fill.trade), tr("Ask to cancel")
        )
        self._fill, self._terms = fill, terms
        self.verdict, self.left = self.paragraph(_verdict(terms), "strong"), label()
        form = QFormLayout()
        if terms.reference is None:
            form.addRow(
                tr("Reference"), label(tr("none: no previous settlement price and no benchmark"))
            )
        else:
            name = translate(terms.reference_name, terms.wording)
            reference = label(
                f"{formats.price(terms.reference)}, {name}",
                wrap=True,
            )
            form.addRow(tr("Reference"), reference)
        if terms.deviation is not None and terms.threshold is not None:
            form.addRow(
                tr("Deviation"),
                label(
                    tr(
                        "{deviation}%; an obvious error from {threshold}%",
                        deviation=terms.deviation,
                        threshold=terms.threshold,
                    )
                ),
            )
        form.addRow(tr("Time to ask"), self.left)
        charge = (
            tr("{fee} EUR, whatever the outcome", fee=formats.money(terms.fee))
            if terms.fee
            else tr("No fee")
        )
        form.addRow(tr("Fee"), label(charge))
        self.allow = button(
            tr("Allow it, as the &operator"), lambda: desk.tasks.start(self._allow())
        )
        self.arrange(
            label(words.deal(fill), fill.side),
            self.verdict,
            form,
            self.refusal,
            row(self.allow, None, self.send_button, self.close_button),
        )
        desk.changed.connect(self._follow)
        self._show_terms()

    async def deliver(self) -> hudex.Reply:
        return await self.desk.trader.send(hudex.CancelTrade(trade=self._fill.trade))

    def sent(self, reply: hudex.Reply) -> None:
        trade, is_done = self._fill.trade, reply.fills[0].cancelled
        waiting = tr("Trade {trade} waits for the counterparty's consent.", trade=trade)
        self.desk.reported.emit(
            tr("Trade {trade} is cancelled.", trade=trade) if is_done else waiting
        )
        self.accept()

    def refused(self, reply: hudex.Reply) -> None:
        super().refused(reply)
        self.allow.setVisible(self.desk.operates and reply.problems[0].reason == "too_late")

    async def _allow(self) -> None:
        reply = await self.desk.operator.send(hudex.AllowLateRequest(trade=self._fill.trade))
        self._terms = await terms_of(self.desk, self._fill.trade) or self._terms
        self._show_terms()
        if not reply.ok:
            self.refused(reply)

    def _show_terms(self) -> None:
        obstacle = self._terms.obstacle
        say(self.refusal, explained([obstacle]) if obstacle else "")
        self.verdict.setVisible(obstacle is None)
        self.send_button.setEnabled(obstacle is None)
        is_late = obstacle is not None and obstacle.reason == "too_late"
        self.allow.setVisible(is_late and self.desk.operates)
        self._follow(Frame())

    def _follow(self, frame: Frame) -> None:
        self.left.setText(time_left(self._terms, self.desk.market.clock.now))
