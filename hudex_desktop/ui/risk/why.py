"""Why this margin? Each position's amount, each offset, and what has changed since a close."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QGridLayout, QLabel, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import ask

_ZERO = Decimal("0.00")


class _Compared(NamedTuple):
    contract: str
    now: hudex.MarginPosition | None
    before: hudex.MarginPosition | None

    @property
    def change(self) -> Decimal:
        return (self.now.amount if self.now else _ZERO) - (
            self.before.amount if self.before else _ZERO
        )

    @property
    def change_by_parameter(self) -> Decimal:
        """On the MW that it holds now."""
        now, before = self.now, self.before
        return (
            abs(now.net) * now.hours * (now.parameter - before.parameter)
            if now and before
            else _ZERO
        )


def _volatility(each: _Compared) -> str | None:
    if each.now is None:
        return None
    return tr("set") if each.now.volatility is None else formats.number(each.now.volatility)


_POSITIONS = (
    CONTRACT,
    Column("Price", "000.00", lambda e: e.now and e.now.price, formats.price),
    Column("Volatility, %", "00.0000", _volatility),
    Column("Parameter", "000.00", lambda e: e.now and e.now.parameter, formats.price),
    Column("Net MW", "+0000", lambda e: e.now.net if e.now else 0, formats.signed_whole),
    Column("Hours", "0,000", lambda e: e.now and e.now.hours, formats.whole),
    Column("Amount, EUR", "00,000,000.00", lambda e: e.now and e.now.amount, formats.money),
    Column("MW then", "+0000", lambda e: e.before and e.before.net, formats.signed_whole),
    Column("Parameter then", "000.00", lambda e: e.before and e.before.parameter, formats.price),
    Column("Change, EUR", "+00,000,000.00", lambda e: e.change or None, formats.signed_money),
)
_OFFSETS = (
    Column("Long", "BL 00/00/0000.", lambda each: each.long),
    Column("Short", "BL 00/00/0000.", lambda each: each.short),
    Column("Credit", "0.00", lambda each: each.credit, formats.price),
    Column("Matched, EUR", "0,000,000.00", lambda each: each.used, formats.money),
    Column("Saving, EUR", "0,000,000.00", lambda each: each.saving, formats.money),
)


class _Sum(QWidget):
    """Titled figures, one below the other. The last is their result."""

    def __init__(self, *titles: str) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        self.figures: list[QLabel] = []
        for place, title in enumerate(titles):
            tone = "strong" if place == len(titles) - 1 else ""
            self.figures.append(label(tone=tone))
            grid.addWidget(label(title, tone), place, 0)
            grid.addWidget(self.figures[-1], place, 1, Qt.AlignmentFlag.AlignRight)
        grid.setRowStretch(len(titles), 1)

    def show_figures(self, amounts: Sequence[Decimal] | None) -> None:
        for place, figure in enumerate(self.figures):
            is_part = 0 < place < len(self.figures) - 1
            write = formats.signed_money if is_part else formats.money
            figure.setText(write(amounts[place]) if amounts else "–")


class MarginPanel(QueriedPanel):
    def __init__(self, desk: Desk, member: str, rules: hudex.Reply) -> None:
        super().__init__(desk, hudex.DescribeMargin(member=member), hudex.Balance)
        self._member = member
        self._report: hudex.MarginReport | None = None
        self.positions = Table(tr("Positions"), tr("No open positions"), _POSITIONS)
        self.offsets = Table(
            tr("Offsets"), tr("No long and short positions offset each other."), _OFFSETS
        )
        self.since = QComboBox()
        self.since.setAccessibleName(tr("Compared with the close of"))
        self.since.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.since.activated.connect(self._show)
        self.margin = _Sum(tr("Positions' amounts"), tr("Offsets' savings"), tr("Initial margin"))
        self.changes = _Sum(
            tr("Initial margin then"),
            tr("Changed positions"),
            tr("Changed prices and volatility"),
            tr("Changed offsets"),
            tr("Initial margin now"),
        )
        self.collateral = _Sum(
            tr("Deposits"), tr("Variation margin"), tr("Fees"), tr("Gas invoices"), tr("Collateral")
        )
        self.verdict = label(wrap=True)
        sums = row(self.margin, self.changes, self.collateral)
        sums.setSpacing(36)
        self._since_title = label(tr("Compared with the close of"))
        compared = row(label(_formula(rules), "faint", wrap=True), self._since_title, self.since)
        compared.setStretch(0, 1)
        rule = tr(
            "Opposite positions offset, the highest credit first. Each pair matches the smaller"
            " amount that is still unused, and saves 2 × credit × that. Power never offsets gas."
        )
        layout = stack(
            self,
            sums,
            self.verdict,
            compared,
            self.positions,
            label(rule, "faint", wrap=True),
            self.offsets,
        )
        layout.setSpacing(8)
        layout.setStretchFactor(self.positions, 3)
        layout.setStretchFactor(self.offsets, 2)

    def show_reply(self, reply: hudex.Reply) -> None:
        if report := reply.margin:
            self._report, days = report, [formats.day(each.day) for each in report.closes]
            if days != [self.since.itemText(place) for place in range(self.since.count())]:
                self.since.clear()
                self.since.addItems(days)
                # A call came from the last close, so it is explained by the one before.
                is_called = self.desk.market.balance(member=self._member).call
                is_fresh = is_called or (report.closes and report.closes[-1].day == report.now.day)
                self.since.setCurrentIndex(0 if is_fresh else len(days) - 1)
            for part in (self._since_title, self.since):
                part.setVisible(bool(days))
            self._show()

    def _show(self, *_: object) -> None:
        if (report := self._report) is None:
            return
        now = report.now
        then = report.closes[self.since.currentIndex()] if report.closes else None
        held, before = (
            {p.contract: p for p in each.positions} if each else {} for each in (now, then)
        )
        lines = [_Compared(name, held.get(name), before.get(name)) for name in {**held, **before}]
        self.positions.show_records(lines)
        self.offsets.show_records(now.offsets)
        amounts = sum((each.amount for each in now.positions), _ZERO)
        self.margin.show_figures([amounts, now.total - amounts, now.total])
        start = then.total if then else _ZERO
        by_parameters = sum((each.change_by_parameter for each in lines), _ZERO)
        by_positions = sum((each.change for each in lines), _ZERO) - by_parameters
        by_offsets = now.total - start - by_positions - by_parameters
        self.changes.show_figures([start, by_positions, by_parameters, by_offsets, now.total])
        found = report.collateral
        self.collateral.show_figures(
            [found.deposits, found.variation_margin, -found.fees, found.gas, found.total]
            if found
            else None
        )
        self.verdict.setText(_verdict(report))


def _formula(rules: hudex.Reply) -> str:
    assert rules.rules
    figures = rules.rules.collateral
    return tr(
        "Parameter = settlement price × daily volatility × √{days} × {deviations} × {buffer}."
        " Amount = MW × hours × parameter.",
        days=figures.holding_days,
        deviations=figures.deviations,
        buffer=figures.buffer,
    )


def _verdict(report: hudex.MarginReport) -> str:
    if report.collateral is None:
        return tr("This member has no collateral account, and gets no margin call.")
    free, unbooked = report.collateral.total - report.now.total, report.collateral.unbooked
    if free >= 0:
        text = tr("{free} EUR of the collateral is free.", free=formats.money(free))
    else:
        text = tr(
            "The collateral is {short} EUR short. What is short after the close is called.",
            short=formats.money(-free),
        )
    if unbooked:
        text += " " + tr(
            "The next close books {unbooked} EUR more, besides its variation margin.",
            unbooked=formats.signed_money(unbooked),
        )
    return text


class WhyMargin(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, member: str, rules: hudex.Reply) -> None:
        super().__init__(parent, tr("Why this margin?"))
        self.panel = MarginPanel(desk, member, rules)
        source = tr(
            "HUDEX's rules give no figure for margin. This method follows an outline by ECC, and"
            " its figures are invented."
        )
        closing = row(label(source, "faint"), None, button(tr("Close"), self.accept, default=True))
        title = label(
            tr("Initial margin and collateral of {member}, in EUR", member=member), "title"
        )
        self.arrange(title, self.panel, closing, resizable=True)
        self.resize(1000, 600)


def explain_margin(parent: QWidget, desk: Desk, member: str) -> None:
    async def show() -> None:
        rules = await desk.trader.send(hudex.DescribeRules())
        await ask(WhyMargin(parent, desk, member, rules), modal=False)

    desk.tasks.start(show())
