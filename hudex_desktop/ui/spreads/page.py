"""The Spreads sheet: one kind of pair at a time, beside the chosen pair's chart."""

from __future__ import annotations

from decimal import Decimal

from qtpy.QtCore import QRect
from qtpy.QtGui import QShowEvent
from qtpy.QtWidgets import QHBoxLayout, QSizePolicy, QTabBar, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.i18n.numbers import number_or_zero
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.forms import Form, contract_choice
from hudex_desktop.ui.desk.words import is_power
from hudex_desktop.ui.spreads.chart import DailyChart, TodayChart
from hudex_desktop.ui.spreads.pairs import KINDS, Pair, pairs_of
from hudex_desktop.ui.spreads.table import Line, SpreadTable, line_of
from hudex_desktop.ui.spreads.ticket import SpreadTicket
from hudex_desktop.ui.trading.charts.recorder import Recorder
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.widgets.basics import button, footer, label, set_tone, stack, tick
from hudex_desktop.ui.widgets.fields import NumberBox, TypingError
from hudex_desktop.ui.widgets.placing import columns_on_screen

_MOST_OWN = 50
_LEAST_EFFICIENCY, _MOST_EFFICIENCY = 20, 100


class SpreadsPage(QWidget):
    def __init__(self, desk: Desk, actions: OrderActions, recorder: Recorder) -> None:
        super().__init__()
        self._desk, self._market, self._actions = desk, desk.market, actions
        self._preferences = desk.data_folder.preferences
        self._lines: list[Line] = []
        self.table, self.kinds = SpreadTable(), QTabBar()
        for title in KINDS.values():
            self.kinds.addTab(tr(title))
        self.kinds.setDrawBase(False)
        self.charts = TodayChart(desk, recorder), DailyChart(desk)
        self.daily = tick(tr("Day by day"), False)
        self.efficiency = NumberBox(Decimal(1), tr("Plant efficiency, %"))
        self.efficiency.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 9))
        self.efficiency.show_text(formats.number(self._preferences.efficiency))
        self._efficiency_title = label(tr("Plant efficiency, %"), "faint")
        self.add, self.remove = button(tr("Add…"), self._ask), button(tr("Remove"), self._remove)
        self.about = label(tone="faint")
        self.about.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._lay_out()
        self.table.needed_by(self.remove)
        self.table.choice_changed.connect(self._chart)
        self.table.deal_asked.connect(self._deal)
        self.kinds.currentChanged.connect(self._list)
        self.daily.toggled.connect(self._chart)
        self.efficiency.changed.connect(self._take_efficiency)
        desk.changed.connect(self._follow)
        actions.price_areas.append(self._price_area)

    @property
    def kind(self) -> str:
        return list(KINDS)[self.kinds.currentIndex()]

    def view_state(self) -> tuple[int, bool]:
        return self.kinds.currentIndex(), self.daily.isChecked()

    def restore_view(self, state: tuple[int, bool]) -> None:
        self.kinds.setCurrentIndex(state[0])
        self.daily.setChecked(state[1])
        self._list()

    def showEvent(self, event: QShowEvent) -> None:
        self._list()

    def _lay_out(self) -> None:
        middle = QHBoxLayout()
        middle.addWidget(self.table, 3)
        for chart in self.charts:
            middle.addWidget(chart, 2)
            chart.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.charts[1].hide()
        top = footer(self.kinds, None, self.daily)
        top.setContentsMargins(0, 0, 6, 0)
        bottom = footer(self.about, self._efficiency_title, self.efficiency, self.add, self.remove)
        bottom.setStretch(0, 1)
        stack(self, top, middle, bottom).setStretch(1, 1)
        self.setFocusProxy(self.table)

    def _list(self, *_: object) -> None:
        market, kind, chosen = self._market, self.kind, self._preferences
        pairs = pairs_of(market, kind, chosen.spreads, chosen.efficiency)
        self._lines = [line_of(market, each) for each in pairs]
        self.table.show_records(self._lines)
        self.table.select_first()
        for each in (self.add, self.remove):
            each.setVisible(kind == "own")
        for field in (self.efficiency, self._efficiency_title):
            field.setVisible(kind in ("spark", "own"))
        self._explain()
        self._chart()

    def _explain(self) -> None:
        if self._typed_efficiency() is None:
            ends = {"least": _LEAST_EFFICIENCY, "most": _MOST_EFFICIENCY}
            text = tr("Type an efficiency from {least} to {most}.", **ends)
        elif self.kind == "spark":
            text = tr("Power, less the gas that a plant burns to make it. CO2 is not counted.")
        elif self._market.status.spreads:
            text = tr("Implied prices. Two power legs trade together, or not at all.")
        else:
            text = tr("Implied prices. Spreads are off here, so each leg is an order of its own.")
        self.about.setText(text)
        set_tone(self.about, "red" if self._typed_efficiency() is None else "faint")

    def _follow(self, frame: Frame) -> None:
        if not self.isVisible():
            return
        if frame.has(hudex.Status, hudex.ContractRemoved):
            self._list()
        elif frame.contracts:
            self._lines = [
                line
                if frame.contracts.isdisjoint(line.pair[:2])
                else line_of(self._market, line.pair)
                for line in self._lines
            ]
            self.table.show_records(self._lines)

    def _chart(self, *_: object) -> None:
        for chart, is_daily in zip(self.charts, (False, True)):
            chart.setVisible(is_daily == self.daily.isChecked())
            chart.show_pair(self.table.chosen())

    def _typed_efficiency(self) -> Decimal | None:
        typed = number_or_zero(self.efficiency.text(), "price")
        return typed if _LEAST_EFFICIENCY <= typed <= _MOST_EFFICIENCY else None

    def _take_efficiency(self, *_: object) -> None:
        if typed := self._typed_efficiency():
            self._preferences.efficiency = typed
            self._desk.data_folder.save()
        self._list()

    def _ask(self) -> None:
        first, second = (contract_choice(self._market, "") for _ in range(2))

        def keep() -> None:
            pair = first.currentText(), second.currentText()
            if pair[0] == pair[1]:
                raise TypingError(second, tr("Choose two different contracts."))
            if is_power(pair[1]) and not is_power(pair[0]):
                pair = pair[1], pair[0]
            own = [each for each in self._preferences.spreads if each != pair]
            self._keep([*own, pair][-_MOST_OWN:])

        about = tr(
            "Its price is the first contract's less the second's. Power against gas always has the"
            " power first, and uses the plant's efficiency."
        )
        fields = {tr("First leg"): first, tr("Second leg"): second}
        Form(self, self._desk, (tr("A spread of my own"), about, tr("Add")), fields, keep).present()

    def _remove(self) -> None:
        if pair := self.table.chosen():
            self._keep([each for each in self._preferences.spreads if each != pair[:2]])

    def _keep(self, pairs: list[tuple[str, str]]) -> None:
        self._preferences.spreads = pairs
        self._desk.data_folder.save()
        self._list()

    def _deal(self, pair: Pair, side: hudex.Side) -> None:
        if not self._desk.read_only:
            ticket = SpreadTicket(self, self._desk, self._actions, pair, side)
            self._actions.present(ticket, pair.first)

    def _price_area(self, contract: str) -> QRect:
        return columns_on_screen(self.table, 0, len(self.table.titles) - 1)
