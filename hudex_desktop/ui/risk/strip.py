"""The figures that are always in view: profit, margin and free collateral."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from qtpy.QtWidgets import QToolButton, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.trading.panels.positions import total_profit
from hudex_desktop.ui.widgets.basics import label, row, set_tone


class MoneyStrip(QWidget):
    def __init__(self, desk: Desk, explain: Callable[[], object]) -> None:
        super().__init__()
        self._market = desk.market
        self._held: set[str] = set()
        titles = {
            "today": tr("Today"),
            "total": tr("Total"),
            "margin": tr("Initial margin"),
            "free": tr("Free"),
        }
        self.figures = {key: label() for key in titles}
        self.why = QToolButton()
        self.why.setText("?")
        self.why.setAccessibleName(tr("Why this margin?"))
        self.why.setToolTip(tr("Why this margin?"))
        self.why.clicked.connect(lambda *_: explain())
        layout = row()
        for key, title in titles.items():
            layout.addWidget(label(title, "faint"))
            layout.addWidget(self.figures[key])
            layout.addSpacing(6)
            self.figures[key].setAccessibleName(title)
        layout.addWidget(self.why)
        layout.setContentsMargins(0, 0, 4, 2)
        layout.setSpacing(4)
        self.setLayout(layout)
        desk.changed.connect(self._follow)
        self._follow(Frame(kinds={hudex.Balance}))

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Balance, hudex.Status):
            self._held = {each.contract for each in self._market.positions}
        elif self._held.isdisjoint(frame.contracts):
            return
        balance, before_fees = self._market.balance(), total_profit(self._market)
        total, money = before_fees - balance.fees, formats.money
        self._show_gain(
            "total",
            total,
            tr(
                "EUR since the exchange began: a profit of {profit}, less {fees} in fees.",
                profit=money(before_fees),
                fees=money(balance.fees),
            ),
        )
        self._show_gain(
            "today",
            total - balance.profit_before_today,
            tr(
                "EUR since midnight: a total of {total} now, less {before} then.",
                total=money(total),
                before=money(balance.profit_before_today),
            ),
        )
        margin = balance.initial_margin
        self._show("margin", _whole(margin), "strong", f"{money(margin)} EUR")
        if balance.collateral is None or margin is None:
            self._show(
                "free",
                "–",
                "faint",
                tr("Your member has no collateral account, and gets no margin call."),
            )
            return
        free = balance.collateral - margin
        hint = tr(
            "{collateral} EUR of collateral, less {margin} of initial margin. Today's result is"
            " booked at the close.",
            collateral=money(balance.collateral),
            margin=money(margin),
        )
        self._show("free", _whole(free), "red" if free < 0 else "strong", hint)

    def _show_gain(self, key: str, amount: Decimal, hint: str) -> None:
        whole = round(amount)
        tone = "strong" if not whole else "good" if whole > 0 else "red"
        self._show(key, formats.signed_whole(whole) if whole else "0", tone, hint)

    def _show(self, key: str, text: str, tone: str, hint: str) -> None:
        self.figures[key].setText(text)
        self.figures[key].setToolTip(hint)
        set_tone(self.figures[key], tone)


def _whole(amount: Decimal | None) -> str:
    return "–" if amount is None else formats.whole(round(amount))
