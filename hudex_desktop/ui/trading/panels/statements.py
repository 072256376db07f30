"""The member's daily statement: variation margin, fees, gas invoices and collateral."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from qtpy.QtWidgets import QComboBox, QSizePolicy

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.widgets.basics import footer, label, stack
from hudex_desktop.ui.widgets.table import Column, Table, gain_ink

_ORIGINS = {
    "held": N_("Held"),
    "cancellation": N_("Cancelled"),
    "cascade": N_("Cascaded"),
}


class _Row(NamedTuple):
    """MW times hours times the way from `start` to `price` is the amount. Gas is paid whole."""

    contract: str
    account: str
    origin: str
    quantity: int
    hours: int
    start: Decimal | None
    price: Decimal
    amount: Decimal


def _rows(line: hudex.MarginLine) -> Iterator[_Row]:
    name, hours = (line.contract, line.account), line.hours
    if not line.parts:
        # An older server does not divide its lines.
        yield _Row(*name, "", line.net, hours, line.previous, line.price, line.amount)
    for part in line.parts:
        traded = tr("Bought") if part.quantity > 0 else tr("Sold")
        origin = traded if part.origin == "trade" else tr(_ORIGINS[part.origin])
        energy = part.quantity * hours
        start, amount = formats.exact_price(part.value, energy), energy * line.price - part.value
        yield _Row(*name, origin, part.quantity, hours, start, line.price, amount)


_COLUMNS = (
    CONTRACT,
    Column("Account", "Account", lambda line: line.account),
    Column("Origin", "Gas invoice", lambda line: line.origin),
    Column("MW", "+0000", lambda line: line.quantity, formats.signed_whole),
    Column("Hours", "0,000", lambda line: line.hours, formats.whole),
    Column("From price", "000.000000", lambda line: line.start),
    Column("Settlement", "000.00", lambda line: line.price, formats.price),
    Column(
        "Amount, EUR",
        "+0,000,000.00",
        lambda line: line.amount,
        formats.signed_money,
        lambda line: gain_ink(line.amount),
    ),
)


def _standing(statement: hudex.Statement) -> str:
    margin, collateral = statement.initial_margin, statement.collateral
    parts = {
        tr("Deposits"): statement.deposits or None,
        tr("Initial margin at the close"): margin,
        tr("Collateral"): collateral,
        tr("Margin call"): (max(margin - collateral, Decimal(0)) or None)
        if margin is not None and collateral is not None
        else None,
    }
    return "    ".join(
        f"{k} {formats.money(each)}" for k, each in parts.items() if each is not None
    )


class StatementsPanel(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeClearing(), hudex.Balance)
        hint = tr(
            "Variation margin is booked after each close. New trades count from their own price."
        )
        self.table = Table(tr("Statement"), hint, _COLUMNS)
        self._statements: list[hudex.Statement] = []
        self.day = QComboBox()
        self.day.setAccessibleName(tr("Day of the statement"))
        self.day.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.day.currentIndexChanged.connect(self._show_day)
        self.parts, self.total = label(tone="faint"), label(tone="strong")
        self.parts.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        bar = footer(self.day, self.parts, self.total)
        bar.setStretch(1, 1)
        self.standing = label(tone="faint")
        self.standing.setContentsMargins(8, 3, 8, 0)
        self.standing.hide()
        stack(self, self.table, self.standing, bar)
        self.setFocusProxy(self.table)

    def show_reply(self, reply: hudex.Reply) -> None:
        self._statements = list(reversed(reply.clearing.statements if reply.clearing else ()))
        days = [formats.long_day(each.day) for each in self._statements]
        if days != [self.day.itemText(place) for place in range(self.day.count())]:
            # The newest day stays chosen as days pass; an older one stays as it is.
            chosen = self.day.currentText() if self.day.currentIndex() > 0 else ""
            self.day.clear()
            self.day.addItems(days)
            self.day.setCurrentText(chosen)
        self.day.setVisible(bool(days))
        self._show_day()

    def _show_day(self, *_: object) -> None:
        if not 0 <= self.day.currentIndex() < len(self._statements):
            return
        shown = self._statements[self.day.currentIndex()]
        invoices = (
            _Row(
                each.contract,
                "",
                tr("Gas invoice"),
                each.quantity,
                each.hours,
                None,
                each.price,
                each.amount,
            )
            for each in shown.gas
        )
        self.table.show_records([*(row for line in shown.lines for row in _rows(line)), *invoices])
        self.standing.setText(_standing(shown))
        self.standing.setVisible(bool(self.standing.text()))
        parts = {
            tr("Variation margin"): shown.margin,
            tr("Trade fees"): -shown.trade_fees - shown.maker_discount,
            tr("Maker's discount"): shown.maker_discount,
            tr("OTC fees"): -shown.otc_fees,
            tr("Admin fees"): shown.maker_penalty - shown.administration_fees,
            tr("Maker's penalty"): -shown.maker_penalty,
            tr("Gas"): shown.payment - shown.total,
        }
        self.parts.setText(
            "    ".join(
                f"{name} {formats.signed_money(each)}" for name, each in parts.items() if each
            )
        )
        self.total.setText(
            tr("Day's total: {total} EUR", total=formats.signed_money(shown.payment))
        )
