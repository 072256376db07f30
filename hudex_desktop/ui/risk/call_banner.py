"""The banner of a margin call, with its countdown, and of a suspension by the clearing house."""

from __future__ import annotations

from collections.abc import Callable
from datetime import timedelta
from functools import partial

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.risk.clearing_house import ask_close_out, ask_deposit
from hudex_desktop.ui.widgets.banner import Banner


class CallBanner(Banner):
    def __init__(self, desk: Desk, explain: Callable[[], object]) -> None:
        self._desk, member = desk, desk.market.identity.member
        choices: dict[str, Callable[[], object]] = {
            tr("Why?"): explain,
            tr("Deposit…"): partial(ask_deposit, self, desk, member),
            tr("Close out…"): partial(ask_close_out, self, desk, member),
        }
        super().__init__("red", choices)
        self.why, self.deposit, self.close_out = self.buttons
        desk.changed.connect(self._follow)

    def refresh(self) -> None:
        balance, operates = self._desk.market.balance(), self._desk.operates
        self.why.setVisible(bool(balance.call))
        self.deposit.setVisible(operates and bool(balance.call))
        self.close_out.setVisible(operates and bool(balance.fault) and not balance.closing_out)
        parts = [self._call(balance), _fault(balance)]
        if balance.closing_out:
            parts.append(tr("The technical account is closing your positions."))
        self.say(" ".join(filter(None, parts)))

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Balance) or (frame.has(hudex.Clock) and not self.isHidden()):
            self.refresh()

    def _call(self, balance: hudex.Balance) -> str:
        if not balance.call_due:
            return ""
        amount = formats.money(balance.call)
        if balance.fault == "missed_call":
            return tr(
                "Margin call missed. You are suspended until {amount} EUR is deposited.",
                amount=amount,
            )
        left = max(balance.call_due - self._desk.market.clock.now, timedelta(0))
        minutes, seconds = divmod(int(left.total_seconds()), 60)
        return tr(
            "Margin call: {amount} EUR is due in {left}, at {due}. Deposit it or reduce your"
            " positions, or you will be suspended.",
            amount=amount,
            left=f"{minutes // 60}:{minutes % 60:02}:{seconds:02}",
            due=formats.to_the_minute(balance.call_due),
        )


def _fault(balance: hudex.Balance) -> str:
    if balance.fault == "excluded":
        return tr("You are excluded from clearing power.")
    if balance.fault == "clearing_member":
        return tr(
            "Your clearing member, {name}, cannot clear. You are suspended from power until it can,"
            " or until you have another.",
            name=balance.clearing_member,
        )
    return ""
