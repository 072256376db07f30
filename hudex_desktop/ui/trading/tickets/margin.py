"""What an order would do to the initial margin, and the question before one that is too large."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.widgets.basics import button, label, row, set_tone, stack
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.tasks import ask

# Two lines, so that the buttons keep their place when the figures come.
_BLANK = " \n "


class MarginEffect(QueriedPanel):
    """A line of a ticket. `describe` gives its order, or None while that cannot be read."""

    pause_seconds = 0.1

    def __init__(self, desk: Desk, describe: Callable[[], hudex.DescribeMargin | None]) -> None:
        super().__init__(desk, hudex.DescribeMargin(), hudex.Balance)
        self._describe = describe
        self.text = label(_BLANK, "faint")
        stack(self, self.text)
        if desk.market.balance().initial_margin is None:
            self.hide()

    def follow_typing(self) -> None:
        query = self._describe() or hudex.DescribeMargin()
        if query != self.query:
            self.query = query
            if self.isVisible():
                self.ask_soon()

    def show_reply(self, reply: hudex.Reply) -> None:
        report = reply.margin
        if report is None or report.if_filled is None:
            self.text.setText(_BLANK)
            return
        text = tr(
            "Initial margin {now} → {then} EUR",
            now=_whole(report.now.total),
            then=_whole(report.if_filled),
        )
        free = report.collateral.total - report.if_filled if report.collateral else None
        if free is None:
            text += "\n" + tr("Your member has no collateral account.")
        elif free >= 0:
            text += "\n" + tr("That leaves {free} of the collateral free.", free=_whole(free))
        else:
            text += "\n" + tr("That is {short} more than the collateral.", short=_whole(-free))
        self.text.setText(text)
        set_tone(self.text, "amber" if free and free < 0 else "faint")


class MarginWarning(Dialog):
    def __init__(self, parent: QWidget, order: str, margin: Decimal, collateral: Decimal) -> None:
        super().__init__(parent, tr("Margin warning"))
        text = tr(
            "If it fills, with your member's other firm orders on the same side, the initial margin"
            " is {margin} EUR. The collateral is {collateral}, so {short} EUR would be called after"
            " the close. The exchange does not refuse the order for this.",
            margin=formats.money(margin),
            collateral=formats.money(collateral),
            short=formats.money(margin - collateral),
        )
        self.go_back = button(tr("Go back"), self.reject, default=True)
        self.confirm = button(tr("&Send it anyway"), self.accept)
        title = label(tr("Can your member carry this order?"), "title")
        self.arrange(
            title, label(order), self.paragraph(text), row(None, self.confirm, self.go_back)
        )
        self.go_back.setFocus()


async def may_be_carried(
    desk: Desk, parent: QWidget, order: str, query: hudex.DescribeMargin | None
) -> bool:
    """False if the trader goes back. An order that lowers the margin is never asked about."""
    if query is None or desk.market.balance().collateral is None:
        return True
    report = (await desk.trader.send(query)).margin
    if report is None or report.collateral is None or not report.if_all_filled:
        return True
    if report.if_all_filled <= max(report.collateral.total, report.now.total):
        return True
    return await ask(MarginWarning(parent, order, report.if_all_filled, report.collateral.total))


def _whole(amount: Decimal) -> str:
    return formats.whole(round(amount))
