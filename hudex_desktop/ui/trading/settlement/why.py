"""Why this price? One contract's inputs, weights and steps."""

from __future__ import annotations

from decimal import Decimal

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QGridLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, local_number, tr
from hudex_desktop.ui.desk.chart import Chart
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.trading.settlement.steps import INPUT_KINDS, steps
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.plot import hours_of
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours


def _weight(value: Decimal) -> str:
    return local_number(f"{value:.4f}")


_COLUMNS = (
    Column("Time", "00:00:00.", lambda each: each.at, formats.clock),
    Column("Input", "Other venue: change", lambda each: tr(INPUT_KINDS[each.kind])),
    Column("Price", "000.000", lambda each: each.price, lambda price: local_number(f"{price:.3f}")),
    Column("MW", "0000", lambda each: each.quantity),
    Column("Spread", "00.00", lambda each: each.spread, formats.price),
    Column("Time weight", "0.0000", lambda each: each.time_weight, _weight),
    Column("Spread weight", "0.0000", lambda each: each.spread_weight, _weight),
    Column("Volume weight", "0.0000", lambda each: each.volume_weight, _weight),
    Column("Quality", "0.0000", lambda each: each.quality, _weight),
)


class InputsPlot(Chart):
    def __init__(self, desk: Desk, found: hudex.Explanation) -> None:
        key = tr("● trade   ◆ pair   ■ other venue   — result   - - previous")
        super().__init__(desk, tr("The inputs over the day"), key)
        self._found = found
        self.caption.setText(tr("The inputs over the day: the larger, the more weight"))

    def draw(self) -> None:
        theme, found = colours(), self._found
        for kind, colour, symbol in (
            ("pair", theme.bid, "d"),
            ("trade", theme.text, "o"),
            ("venue", theme.ask, "s"),
        ):
            inputs = [each for each in found.inputs if each.kind.startswith(kind)]
            times = [hours_of(formats.local(each.at)) for each in inputs]
            sizes = [4 + 10 * float(each.quality) for each in inputs]
            self.points(times, [float(each.price) for each in inputs], colour, symbol, sizes)
        prices = [float(each.price) for each in found.inputs]
        result = found.computed if found.price is None else found.price
        for price, colour, dashed in (
            (found.previous, theme.faint, True),
            (result, theme.good, False),
        ):
            if price is not None:
                prices.append(float(price))
                self.level(prices[-1], colour, dashed=dashed)
        self.frame([hours_of(formats.local(each.at)) for each in found.inputs], prices)


class WhyDialog(Dialog):
    def __init__(
        self, parent: QWidget, desk: Desk, found: hudex.Explanation, current: Decimal | None
    ) -> None:
        super().__init__(parent, tr("Why this price?"))
        result = found.computed if found.price is None else found.price
        title = f"{found.contract}, {formats.day(found.day)}: " + (
            formats.price(result) or tr("No price")
        )
        ladder = QGridLayout()
        ladder.setHorizontalSpacing(14)
        ladder.setVerticalSpacing(7)
        lines = steps(found)
        if found.price is not None and current not in (None, found.price):
            lines.append(
                (tr("Since then"), tr("The operator has set or imported another price."), current)
            )
        for place, (step, text, price) in enumerate(lines):
            explanation = label(text, wrap=True)
            explanation.setFixedWidth(self.fontMetrics().averageCharWidth() * 54)
            figure = label("" if price is None else local_number(f"{price:f}"), "strong")
            for column, part in enumerate((label(step, "faint"), explanation, figure)):
                across = (
                    Qt.AlignmentFlag.AlignRight if part is figure else Qt.AlignmentFlag.AlignLeft
                )
                part.setAlignment(across | Qt.AlignmentFlag.AlignTop)
                ladder.addWidget(part, place, column)
        ladder.setRowStretch(len(lines), 1)
        upper = row()
        upper.setSpacing(16)
        upper.addLayout(ladder)
        closing = row(None, button(tr("Close"), self.accept, default=True))
        if not found.inputs:
            self.arrange(label(title, "title"), upper, closing)
            return
        self.plot, self.inputs = InputsPlot(desk, found), Table(tr("Inputs"), "", _COLUMNS)
        self.plot.setFixedHeight(max(ladder.sizeHint().height(), 300))
        self.plot.setMinimumWidth(420)
        upper.addWidget(self.plot, 1)
        self.inputs.show_records(reversed(found.inputs))
        self.arrange(label(title, "title"), upper, self.inputs, closing, resizable=True)
        self.resize(self.sizeHint().width(), 620)


def explain_price(parent: QWidget, desk: Desk, contract: str, *, waiting: bool = False) -> None:
    async def ask() -> None:
        client = desk.operator if waiting else desk.trader
        reply = await client.send(hudex.ExplainSettlement(contract=contract, waiting=waiting))
        current = reply.contract.settlement if reply.contract else None
        if reply.explanations:
            WhyDialog(parent, desk, reply.explanations[0], current).present()
            return
        text = (
            tr(
                "{contract} has no settlement price. It gets one at a close if it is a front"
                " contract, or has a trade, a bid-ask pair or an open position.",
                contract=contract,
            )
            if current is None
            else tr(
                "The price of {contract}, {current}, was not computed at the last close. It"
                " was imported, set by the operator, or given when this exchange was made.",
                contract=contract,
                current=current,
            )
        )
        Message(parent, tr("Why this price?"), text).present()

    desk.tasks.start(ask())
