"""Requests for physical delivery of power, gas nominations, and net MW by delivery month."""

from __future__ import annotations

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.dialogs.command import Form, read_quantity
from hudex_desktop.ui.dialogs.messages import send_or_explain
from hudex_desktop.ui.panels.plot import Plot
from hudex_desktop.ui.panels.queried import QueriedPanel
from hudex_desktop.ui.panels.table import Column, Table
from hudex_desktop.ui.theme import colours
from hudex_desktop.ui.widgets import NumberBox, button, footer, row, stack

_STATES = {
    "requested": "To be confirmed",
    "confirmed": "Confirmed",
    "physical": "Physical",
    "cash": "In cash",
}
_POWER = (
    Column("Power", "BL Wk00-00.", lambda each: each.contract),
    Column("Net MW", "+0000", lambda each: each.position, formats.signed_whole),
    Column("Asked MW", "+0000", lambda each: each.quantity or None, formats.signed_whole),
    Column("Delivery", "To be confirmed", lambda each: _STATES.get(each.state, "In cash")),
    Column("Ask by", "00 May 0000", lambda each: each.last_request_day, formats.day),
)
_GAS = (
    Column("Gas day", "00 May 0000.", lambda each: each.gas_day, formats.day),
    Column("Nominated MW", "+0000", lambda each: each.quantity, formats.signed_whole),
    Column("MWh", "+00,000", lambda each: each.quantity * each.hours, formats.signed_whole),
)
_MONTH = relativedelta(months=1)
_MOST_LABELS = 6


class DeliveryPanel(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeClearing(), hudex.Balance)
        hint = "Power settles in cash. For a week or month that you hold, ask for delivery here."
        self.power = Table("Power delivery", hint, _POWER, lambda each: each.contract)
        hint = "Gas is always delivered. Each gas day's net MW appears here as it is nominated."
        self.gas = Table("Gas nominations", hint, _GAS, lambda each: each.gas_day)
        self.ask = button("Ask for delivery…", self._ask_delivery)
        self.confirm = button("Confirm on HUPX", self._confirm)
        left = QWidget()
        stack(left, self.power, footer(self.ask, self.confirm, None))
        sides = row(left, self.gas)
        sides.setSpacing(8)
        sides.setStretch(0, 3)
        sides.setStretch(1, 2)
        stack(self, sides)
        self.setFocusProxy(self.power)
        self.power.selectionModel().selectionChanged.connect(self._enable_buttons)
        self._enable_buttons()

    def show_reply(self, reply: hudex.Reply) -> None:
        if reply.clearing:
            self.power.show_records(reply.clearing.deliveries)
            self.gas.show_records(reversed(reply.clearing.nominations))
        if self.power.records and not self.power.selected():
            self.power.selectRow(0)
        self._enable_buttons()

    def _enable_buttons(self, *_: object) -> None:
        states = [each.state for each in self.power.selected()]
        self.ask.setEnabled(len(states) == 1 and states[0] not in ("physical", "cash"))
        self.confirm.setEnabled(states == ["requested"])

    def _ask_delivery(self) -> None:
        (chosen,) = self.power.selected()
        quantity = NumberBox(Decimal(1), "Quantity")
        quantity.show_text(str(abs(chosen.quantity or chosen.position)))
        texts = (
            f"Physical delivery of {chosen.contract}",
            "The power is delivered through HUPX's day-ahead market. Confirm the request before"
            " delivery begins, or the position settles in cash. 0 withdraws it.",
            "Ask",
        )

        def compose() -> hudex.Command:
            return hudex.RequestDelivery(contract=chosen.contract, quantity=read_quantity(quantity))

        Form(
            self, self.desk, self.desk.trader, texts, {"Quantity, MW": quantity}, compose
        ).present()

    def _confirm(self) -> None:
        command = hudex.ConfirmDelivery(contract=self.power.selected()[0].contract)
        send_or_explain(self, self.desk, self.desk.trader, command)


def net_by_month(positions: list[hudex.Position]) -> dict[str, dict[date, float]]:
    """By profile. A contract shorter than a month counts by its share of that month's days."""
    series: defaultdict[str, defaultdict[date, float]] = defaultdict(lambda: defaultdict(float))
    for held in positions:
        month = held.first_day.replace(day=1)
        while held.net and month <= held.last_day:
            after = month + _MONTH
            overlap = min(after, held.last_day + timedelta(days=1)) - max(month, held.first_day)
            series[held.profile][month] += held.net * (overlap / (after - month))
            month = after
    return {profile: dict(months) for profile, months in series.items()}


class NetPositionPlot(Plot):
    def __init__(self, desk: Desk) -> None:
        super().__init__("Net MW by delivery month")
        self._market = desk.market
        self.series: dict[str, dict[date, float]] = {}
        self.key.setText("Days and weeks are averaged over their month.")
        desk.changed.connect(self._follow)

    def draw(self) -> None:
        theme, today = colours(), formats.local(self._market.clock.now).date()
        self.series = series = net_by_month(self._market.positions)
        self.caption.setText("Net MW by delivery month" + ("" if series else ": no open positions"))
        months = [today.replace(day=1), *(month for each in series.values() for month in each)]
        first, width = min(months), 0.8 / max(len(series), 1)

        def place(month: date) -> int:
            return (month.year - first.year) * 12 + month.month - first.month

        legend = self.canvas.addLegend(offset=(-4, 2), colCount=3)
        legend.setLabelTextColor(theme.text)
        inks = {"base": theme.bid, "peak": theme.ask, "gas": theme.good}
        for number, profile in enumerate(each for each in inks if each in series):
            xs = [place(month) - 0.4 + width * (number + 0.5) for month in series[profile]]
            heights = list(series[profile].values())
            look = {"brush": inks[profile], "pen": self.graphs.mkPen(None), "name": profile}
            self.canvas.addItem(self.graphs.BarGraphItem(x=xs, height=heights, width=width, **look))
        self.level(0, theme.faint, dashed=False)
        count = max(place(max(months)) + 1, 6)
        step = -(-count // _MOST_LABELS)
        ticks = [(each, formats.month(first + _MONTH * each)) for each in range(0, count, step)]
        self.canvas.getAxis("bottom").setTicks([ticks])
        self.canvas.setXRange(-0.5, count - 0.5, padding=0.04)
        values = [0, *(value for each in series.values() for value in each.values())]
        span = max(max(values) - min(values), 1)
        self.canvas.setYRange(min(values), max(values) + 0.25 * span, padding=0.06)

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Position, hudex.PositionRemoved):
            self.redraw_soon()
