"""The Day-ahead panel: HUPX's hours and CEEGEX's days, and how they make a final price."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from qtpy.QtWidgets import QComboBox

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.chart import Chart
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.widgets.basics import footer, label, row, stack
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours


class Hour(NamedTuple):
    # As HUPX numbers them, from 1.
    number: int
    price: Decimal | None


def _day(day: date) -> str:
    return f"{formats.weekday(day)} {formats.short_day(day)}"


_DAYS = (
    Column("Day", "Mon 00 May.", lambda each: each.day, _day),
    Column("Base", "0000.00", lambda each: each.base, formats.price),
    Column("Peak", "0000.00", lambda each: each.peak, formats.price),
    Column("CEEGEX", "000.00", lambda each: each.gas, formats.price),
)
_HOURS = (
    Column("Hour", "00", lambda each: each.number),
    Column("HUPX", "-000.00", lambda each: each.price, formats.price),
)


class DaysTable(Table):
    def __init__(self) -> None:
        super().__init__(tr("Day-ahead prices"), "", _DAYS, lambda each: each.day)
        self.show_days((), of_a_contract=False)

    def show_days(self, days: Sequence[hudex.SpotDay], *, of_a_contract: bool) -> None:
        self._when_empty = (
            tr("None of its hours has a day-ahead price yet.")
            if of_a_contract
            else tr("There are no day-ahead prices. The operator can import them.")
        )
        self.show_records(reversed(days))
        self.select_first()
        self.viewport().update()


class HoursChart(Chart):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Day-ahead hours"))
        self.hours: list[Hour] = []
        self.caption.hide()
        self.key.hide()

    def x_steps(self) -> tuple[float, ...]:
        return 1, 2, 3, 6, 12

    def x_text(self, x: float) -> str:
        return str(round(x))

    def draw(self) -> None:
        known = {each.number: float(each.price) for each in self.hours if each.price is not None}
        for is_negative, colour in ((False, colours().bid), (True, colours().red)):
            some = {x: price for x, price in known.items() if (price < 0) == is_negative}
            self.bars(list(some), colour, height=list(some.values()), width=0.8)
        self.frame(list(known), [0, *known.values()])


class DayAheadPanel(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeDayAhead(), hudex.Status)
        self.days = DaysTable()
        self.hours = Table(tr("Day-ahead hours"), "", _HOURS, lambda each: each.number)
        self.chart = HoursChart(desk)
        self.contract, self.sum = QComboBox(), label(wrap=True)
        self.contract.setAccessibleName(tr("Contract"))
        self.contract.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.contract.addItem(tr("The last month"), None)
        parts = row(self.days, self.hours, self.chart)
        for place, share in enumerate((42, 18, 40)):
            parts.setStretch(place, share)
        below = footer(self.contract, self.sum)
        below.setStretchFactor(self.sum, 1)
        stack(self, parts, below)
        self.setFocusProxy(self.days)
        self.days.choice_changed.connect(self._show_hours)
        self.contract.activated.connect(self._choose)

    def show_reply(self, reply: hudex.Reply) -> None:
        if found := reply.day_ahead:
            self._offer(found.contracts)
            self.days.show_days(found.days, of_a_contract=found.index is not None)
            self.sum.setText(_sum(found.index))
            self._show_hours()

    def _offer(self, names: tuple[str, ...]) -> None:
        box, chosen = self.contract, self.contract.currentData()
        wanted = list(dict.fromkeys([*names, *filter(None, [chosen])]))
        if wanted != [box.itemData(place) for place in range(1, box.count())]:
            while box.count() > 1:
                box.removeItem(1)
            for name in wanted:
                box.addItem(name, name)
            box.setCurrentIndex(max(box.findData(chosen), 0))

    def _choose(self, *_: object) -> None:
        self.query = hudex.DescribeDayAhead(contract=self.contract.currentData())
        self.ask_soon()

    def _show_hours(self) -> None:
        prices = [price for day in self.days.selected()[:1] for price in day.hours]
        self.chart.hours = [Hour(*each) for each in enumerate(prices, 1)]
        self.hours.show_records(self.chart.hours)
        self.chart.start_over()


def _sum(index: hudex.SpotIndex | None) -> str:
    if index is None:
        return tr("Choose a contract to see how these prices make its final price.")
    if index.mean is None:
        return tr("None of its hours has a day-ahead price yet.")
    total, mean = formats.money(index.total), formats.price(index.mean)
    if index.final == index.mean and index.priced_hours == index.hours:
        return tr(
            "Its {hours} hours add up to {total}. Their mean, {mean}, is its final price.",
            hours=index.hours,
            total=total,
            mean=mean,
        )
    so_far = tr(
        "{priced} of its {hours} hours add up to {total}, a mean of {mean}.",
        priced=index.priced_hours,
        hours=index.hours,
        total=total,
        mean=mean,
    )
    if index.final is None:
        return so_far + " " + tr("The mean of all will be its final price.")
    return (
        so_far + " " + tr("Its final price was set at {price}.", price=formats.price(index.final))
    )
