"""Strips for what must not be missed."""

from __future__ import annotations

import math
from functools import partial

from qtpy.QtCore import QTimer, Signal
from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr, translate
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.widgets.banner import Banner
from hudex_desktop.ui.widgets.basics import stack

_MOST_NAMED = 3
_COUNTDOWN_MILLISECONDS = 250


class Banners(QWidget):
    reopen_asked = Signal()
    positions_asked = Signal()

    def __init__(self, desk: Desk, actions: OrderActions) -> None:
        super().__init__()
        self._desk, self._market = desk, desk.market
        self._dismissed: set[int] = set()
        self.lost = Banner("red", {tr("Open it again"): self.reopen_asked.emit})
        self.halt = Banner("red", {})
        skip = {
            tr("Skip to the next phase"): partial(
                send_or_explain, self, desk, desk.operator, hudex.SkipToNextPhase()
            )
        }
        self.closed = Banner("amber", skip if desk.operates else {})
        self.withheld = Banner(
            "amber",
            {
                tr("Firm them"): lambda: actions.firm(self._to_firm()),
                tr("Leave them"): self._dismiss,
            },
        )
        self.consent = Banner(
            "amber",
            {tr("Agree"): partial(self._answer, True), tr("Refuse"): partial(self._answer, False)},
        )
        self.cascade = Banner(
            "amber", {tr("Show my positions"): self._show_positions, tr("OK"): self._cascade_seen}
        )
        self._cascaded: list[str] = []
        every = (self.lost, self.halt, self.closed, self.withheld, self.consent, self.cascade)
        stack(self, *every).setSpacing(1)
        self._countdown = QTimer(self)
        self._countdown.timeout.connect(self._show_lost)
        desk.changed.connect(self._follow)
        self._refresh()

    def _follow(self, frame: Frame) -> None:
        self._dismissed -= {each.id for each in frame.each(hudex.Order)}
        self._cascaded += [words.notice(each) for each in frame.notices if each.kind == "cascaded"]
        del self._cascaded[:-_MOST_NAMED]
        if (
            frame.has(hudex.Status, hudex.Order, hudex.Identity, hudex.Fill, hudex.Notice)
            or frame.has(hudex.Balance)
            or not self._desk.trader.connected
        ):
            self._refresh()

    def _to_firm(self) -> list[hudex.Order]:
        return [
            order
            for order in self._desk.live_orders("withheld")
            if order.cause in ("halt", "disconnect")
            and order.id not in self._dismissed
            and self._market.contracts[order.contract].phase == "open"
        ]

    def _dismiss(self) -> None:
        self._dismissed |= {order.id for order in self._to_firm()}
        self._refresh()

    def _show_lost(self) -> None:
        reason, wait = self._desk.trader.disconnect_reason, self._desk.trader.next_try
        text = tr("Prices are stale and cannot be traded. {reason}", reason=translate(reason or ""))
        if wait is None:
            self._countdown.stop()
        else:
            self._countdown.start(_COUNTDOWN_MILLISECONDS)
            soon = tr("Next try in {seconds} s.", seconds=math.ceil(wait))
            text = " ".join([text, soon if wait else tr("Trying now…")])
        self.lost.say(text if reason else "")
        self.lost.buttons[0].setVisible(wait is None)

    def _refresh(self) -> None:
        reason = self._desk.trader.disconnect_reason
        self._show_lost()
        self.halt.say("" if reason else self._halt_text())
        self.closed.say("" if reason else self._closed_text())
        if self._desk.is_trader:
            self.withheld.say("" if reason else self._withheld_text())
            self.cascade.say("\n".join(self._cascaded))
            self.consent.say("" if reason else self._consent_text())

    def _to_answer(self) -> list[hudex.Fill]:
        return [fill for fill in self._market.fills if fill.request == "to_answer"]

    def _answer(self, agree: bool) -> None:
        for fill in self._to_answer()[:1]:
            command = hudex.AnswerCancellation(trade=fill.trade, agree=agree)
            send_or_explain(self, self._desk, self._desk.trader, command)

    def _consent_text(self) -> str:
        fill = next(iter(self._to_answer()), None)
        if fill is None or fill.answer_by is None:
            return ""
        return tr(
            "Your counterparty asks to cancel trade {trade}: {fill}. Without an answer by"
            " {answer_by}, it stands.",
            trade=fill.trade,
            fill=words.deal(fill),
            answer_by=formats.clock(fill.answer_by),
        )

    def _cascade_seen(self) -> None:
        self._cascaded = []
        self._refresh()

    def _show_positions(self) -> None:
        self._cascade_seen()
        self.positions_asked.emit()

    def _halt_text(self) -> str:
        halts, identity = self._market.status.halts, self._market.identity
        names = [
            tr(
                "{title} (until {ends_at})",
                title=translate(each.title, each.wording),
                ends_at=formats.clock(each.ends_at),
            )
            if each.ends_at
            else translate(each.title, each.wording)
            for each in halts[:_MOST_NAMED]
        ]
        if len(halts) > len(names):
            names.append("…")
        parts = []
        if halts:
            parts.append(
                tr(
                    "HALT in {names}. Orders there are withheld and can only be cancelled.",
                    names=", ".join(names),
                )
            )
            if self._desk.operates:
                parts.append(tr("The Operator menu resumes trading."))
        # A missed call has a banner of its own, which tells of the suspension.
        if identity.suspended and not self._has_missed_a_call():
            segments = ", ".join(map(term, identity.suspended))
            parts.append(
                tr(
                    "{member} may only watch in: {segments}.",
                    member=identity.member,
                    segments=segments,
                )
            )
        if identity.restricted:
            parts.append(
                tr("The trading of {member} is restricted as a sanction.", member=identity.member)
            )
        return " ".join(parts)

    def _has_missed_a_call(self) -> bool:
        is_live = self._desk.has_member and not self._desk.past
        return is_live and self._market.balance().fault == "missed_call"

    def _closed_text(self) -> str:
        segments = self._market.status.segments.values()
        if any(each.phase in ("open", "halt") for each in segments):
            return ""
        change = formats.moment(min(each.next_change for each in segments))[:-3]
        return tr("The market is not open. The next phase begins on {change}.", change=change)

    def _withheld_text(self) -> str:
        count = len(self._to_firm())
        text = tr(
            "Orders withheld by a halt, a logout or a lost connection: {count}. They stay off"
            " the market until firmed.",
            count=count,
        )
        return text if count else ""
