"""The hedge book: load, hedge and open position by month, their profit, and what if prices move."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Callable

from qtpy.QtWidgets import QComboBox

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.i18n.numbers import NumberError, read_number
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.refusals import messages, send_or_explain
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.risk.exposure_form import ExposureForm
from hudex_desktop.ui.trading.charts.market import ByMonth, month_number
from hudex_desktop.ui.widgets.basics import button, footer, label, set_tone, stack
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.fields import NumberBox
from hudex_desktop.ui.widgets.table import Column, Table, gain_ink
from hudex_desktop.ui.widgets.tasks import ask
from hudex_desktop.ui.widgets.theme import colours

_BLOCKS = {"peak": N_("Peak"), "off_peak": N_("Off-peak"), "gas": N_("Gas")}
_Energy = Callable[[hudex.HedgeLine], Decimal]
_ENERGIES: tuple[_Energy, ...] = (lambda e: e.load, lambda e: e.hedge, lambda e: e.load + e.hedge)


def _megawatts(title: str, energy: _Energy) -> Column:
    return Column(title, "-000.00", lambda each: energy(each) / each.hours, formats.signed_money)


def _energy(title: str, energy: _Energy) -> Column:
    return Column(title, "-000,000", lambda each: round(energy(each)), formats.signed_whole)


_COLUMNS = (
    Column("Month", "May 00.", lambda each: each.month, formats.month),
    Column("Hours", "Off-peak", lambda each: tr(_BLOCKS[each.block])),
    *map(_megawatts, (N_("Load MW"), N_("Hedge MW"), N_("Open MW")), _ENERGIES),
    *map(_energy, (N_("Load MWh"), N_("Hedge MWh"), N_("Open MWh")), _ENERGIES),
    Column("Fixed", "000.00", lambda e: e.fixed_value / e.load if e.load else None, formats.price),
    Column("Market", "000.00", lambda each: each.price, formats.price),
    Column(
        "Load's profit",
        "+0,000,000",
        lambda each: round(each.profit) if each.profit else None,
        formats.signed_whole,
        lambda each: gain_ink(each.profit),
    ),
)


def _working(line: hudex.HedgeLine) -> str:
    if line.price is None:
        return tr("Nothing prices this month yet, so its load has no profit.")
    return tr(
        "{hours} hours. The load's profit is {load} MWh × {price}, less its worth at the fixed"
        " prices, {value}: {profit} EUR.",
        hours=line.hours,
        load=formats.signed_money(line.load),
        price=formats.number(line.price),
        value=formats.signed_money(line.fixed_value),
        profit=formats.signed_money(line.profit),
    )


class HedgeChart(ByMonth):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Load and hedge by month"))
        self.lines: Sequence[hudex.HedgeLine] = ()
        self.key.hide()

    def draw(self) -> None:
        theme, lines = colours(), self.lines
        self.caption.setText(
            tr("{hours}: MW by month", hours=tr(_BLOCKS[lines[0].block])) if lines else ""
        )
        self.canvas.addLegend(offset=(-4, 2), colCount=3).setLabelTextColor(theme.text)
        months, ys = [month_number(each.month) for each in lines], [0.0]
        looks = (
            (tr("Load"), theme.ask),
            (tr("Hedge"), theme.bid),
            (tr("Open position"), theme.amber),
        )
        for place, (energy, (name, colour)) in enumerate(zip(_ENERGIES, looks)):
            heights = [float(energy(each) / each.hours) for each in lines]
            xs = [month + 0.27 * (place - 1) for month in months]
            self.bars(xs, colour, height=heights, width=0.25, name=name)
            ys += heights
        self.level(0, theme.faint, dashed=False)
        edges = [months[0] - 0.5, max(months[-1], months[0] + 5) + 0.5] if months else []
        self.frame(edges, [*ys, max(ys) + 0.4 * max(max(ys) - min(ys), 1)])


class HedgeBookPage(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeHedgeBook(), hudex.Balance, hudex.Quote)
        self._exposures: dict[str, hudex.Exposure] = {}
        empty = tr("Add what you have sold or will produce, and see how far your futures cover it.")
        self.table = Table(
            tr("Hedge book"), empty, _COLUMNS, lambda e: (e.month, e.block), _working
        )
        self.chart = HedgeChart(desk)
        self.entries = QComboBox()
        self.entries.setAccessibleName(tr("Entries of the hedge book"))
        self.entries.setMinimumContentsLength(12)
        self.entries.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.add = button(tr("Add…"), lambda: self._edit(None))
        self.change = button(
            tr("Change…"), lambda: self._edit(self._exposures[self.entries.currentText()])
        )
        self.remove = button(tr("Remove"), lambda: desk.tasks.start(self._remove()))
        self.add.setEnabled(not desk.read_only)
        self.moves = {
            each: NumberBox(Decimal(10), f"{term(each)}, %") for each in desk.market.status.segments
        }
        bar = footer(
            self.add,
            self.entries,
            self.change,
            self.remove,
            None,
            label(tr("What if prices move:")),
        )
        for box in self.moves.values():
            box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 9))
            box.changed.connect(self._ask_what_if)
            bar.addWidget(label(box.accessibleName(), "faint"))
            bar.addWidget(box)
        self.result, self.cash = label(tone="strong", wrap=True), label(wrap=True)
        for each in (self.result, self.cash):
            each.setContentsMargins(8, 1, 8, 1)
        layout = stack(self, bar, self.result, self.cash, self.table, self.chart)
        layout.setStretchFactor(self.table, 5)
        layout.setStretchFactor(self.chart, 4)
        self.setFocusProxy(self.table)
        self.table.choice_changed.connect(self._show_chart)

    def show_reply(self, reply: hudex.Reply) -> None:
        if (book := reply.hedge_book) is None:
            self._say(messages(reply), "", "red")
            return
        self._exposures = {each.name: each for each in book.exposures}
        if list(self._exposures) != [self.entries.itemText(n) for n in range(self.entries.count())]:
            self.entries.clear()
            self.entries.addItems(list(self._exposures))
            self.entries.setCurrentIndex(self.entries.count() - 1)
        for each in (self.entries, self.change, self.remove):
            each.setEnabled(bool(self._exposures) and not self.desk.read_only)
        # The futures of a month that is over have ended, so its rows would look unhedged.
        this_month = formats.local(self.desk.market.clock.now).date().replace(day=1)
        self.table.show_records(each for each in book.lines if each.month >= this_month)
        self._show_chart()
        self._say(
            _result(book, [e for e in book.lines if e.month < this_month]),
            self._cash(book),
            "amber" if book.call else "faint",
        )

    def _say(self, result: str, cash: str, tone: str) -> None:
        self.result.setText(result)
        self.cash.setText(cash)
        set_tone(self.cash, tone)

    def _cash(self, book: hudex.HedgeBook) -> str:
        margin, collateral = formats.money(book.initial_margin), formats.money(book.collateral)
        if book.collateral is None:
            return tr("At these prices the initial margin is {margin} EUR.", margin=margin)
        figures = tr(
            "A close at these prices leaves {collateral} EUR of collateral for"
            " {margin} of initial margin.",
            collateral=collateral,
            margin=margin,
        )
        if book.call:
            figures += " " + tr(
                "The margin call would be {call} EUR.", call=formats.money(book.call)
            )
        if book.call and book.futures_profit < 0 < book.load_profit:
            figures += " " + tr(
                "A loss on futures is paid at once, and the load's gain comes later."
            )
        return figures

    def _show_chart(self) -> None:
        lines = self.table.records
        block = [each.block for each in self.table.selected() or lines][:1]
        shown = sorted((each for each in lines if each.block in block), key=lambda each: each.month)
        if [(e.month, e.block, e.load, e.hedge) for e in shown] != [
            (e.month, e.block, e.load, e.hedge) for e in self.chart.lines
        ]:
            self.chart.lines = shown
            self.chart.start_over()

    def _ask_what_if(self, *_: object) -> None:
        try:
            typed = {
                each: box.text().strip().rstrip("%").lstrip("+") for each, box in self.moves.items()
            }
            moves = {each: read_number(text, "price") for each, text in typed.items() if text}
        except NumberError:
            # Half typed, such as a minus sign alone.
            return
        self.query = hudex.DescribeHedgeBook(moves=moves)
        self.ask_soon()

    def _edit(self, known: hudex.Exposure | None) -> None:
        ExposureForm(self, self.desk, self._exposures, known).present()

    async def _remove(self) -> None:
        name = self.entries.currentText()
        text = tr(
            '"{name}" is taken out of the hedge book. Your futures stay as they are.', name=name
        )
        if await ask(Message(self, tr("Remove the entry?"), text, tr("Remove"))):
            send_or_explain(self, self.desk, self.desk.trader, hudex.RemoveExposure(name=name))


def _result(book: hudex.HedgeBook, past: Sequence[hudex.HedgeLine]) -> str:
    text = tr(
        "Load {load} and futures {futures}, after fees. Together {both} EUR.",
        load=formats.signed_money(book.load_profit),
        futures=formats.signed_money(book.futures_profit),
        both=formats.signed_money(book.load_profit + book.futures_profit),
    )
    if earlier := sum(each.profit or 0 for each in past):
        text += " " + tr(
            "Months that are over gave {profit} of the load's.",
            profit=formats.signed_money(Decimal(earlier)),
        )
    return text
