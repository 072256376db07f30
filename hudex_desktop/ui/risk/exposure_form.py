"""The form for one entry of the hedge book, typed by month or read from a load file."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from dateutil.relativedelta import relativedelta
from qtpy.QtWidgets import QFormLayout, QGridLayout, QLabel, QLineEdit, QScrollArea, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.background import in_background
from hudex_desktop.i18n import N_, formats, local_number, tr, translate
from hudex_desktop.i18n.numbers import number_or_zero
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import CommandDialog
from hudex_desktop.ui.desk.words import terms, translated
from hudex_desktop.ui.widgets.basics import button, label, row, say
from hudex_desktop.ui.widgets.fields import NumberBox, TypingError, choice, read_box, read_price
from hudex_desktop.ui.widgets.file_dialogs import choose_file

KINDS = {
    "sale": N_("Sold to customers at a fixed price"),
    "production": N_("Produced at a fixed cost"),
}
_MOST_MONTHS, _YEARS_OFFERED = 120, 7


class _Megawatts(NumberBox):
    """It shows a few decimals, and keeps all of a file's until someone types."""

    def __init__(self, name: str) -> None:
        super().__init__(Decimal(1), name)
        self._given = "", Decimal(0)

    def show_load(self, value: Decimal) -> None:
        text = f"{value:.{2 if abs(value) >= 10 else 4}f}".rstrip("0").rstrip(".")
        self._given = local_number(text), value
        self.show_text(self._given[0])

    def load(self) -> Decimal:
        return self._given[1] if self.text() == self._given[0] else read_box(self, "amount")


class ExposureForm(CommandDialog):
    def __init__(
        self, parent: QWidget, desk: Desk, taken: Collection[str], known: hudex.Exposure | None
    ) -> None:
        super().__init__(parent, desk, tr("Hedge book entry"), tr("Save"))
        self._taken = () if known else taken
        self._this_month = formats.local(desk.market.clock.now).date().replace(day=1)
        self.rows: list[tuple[QLabel, _Megawatts, _Megawatts]] = []
        self.name = QLineEdit(known.name if known else "")
        self.name.setEnabled(known is None)
        self.kind = choice(translated(KINDS), known.kind if known else "")
        self.segment = choice(terms("power", "gas"), known.segment if known else "")
        self.price = NumberBox(Decimal("0.01"), tr("Fixed price"))
        self.first, self.count = choice([]), NumberBox(Decimal(1), tr("Months"))
        self.peak, self.off_peak = _Megawatts(tr("Peak, MW")), _Megawatts(tr("Off-peak, MW"))
        self.read_file = button(tr("Read a load &file…"), lambda: desk.tasks.start(self._read()))
        self.note = self.paragraph(tone="amber")
        self._lay_out()
        self.first.currentIndexChanged.connect(self._list_months)
        self.count.changed.connect(self._list_months)
        for place, box in enumerate((self.peak, self.off_peak), 1):
            box.changed.connect(partial(self._fill, place))
        if known:
            self.price.show_text(formats.price(known.price))
        zero = hudex.MonthLoad(_later(self._this_month, 1), Decimal(0), Decimal(0))
        self._show_months(known.months if known else [zero])

    async def deliver(self) -> hudex.Reply:
        name, price = self.name.text().strip(), read_price(self.price)
        if name in self._taken:
            raise TypingError(self.name, tr("That name is taken."))
        if not 1 <= read_box(self.count, "whole") <= _MOST_MONTHS:
            raise TypingError(self.count, tr("Type from 1 to {most} months.", most=_MOST_MONTHS))
        months = tuple(
            hudex.MonthLoad(_later(self._first_month, place), peak.load(), off_peak.load())
            for place, (_, peak, off_peak) in enumerate(self.rows)
        )
        if not any(each.peak or each.off_peak for each in months):
            raise TypingError(self.peak, tr("Type the MW, or read a load file."))
        exposure = hudex.Exposure(
            name=name,
            kind=self.kind.currentData(),
            segment=self.segment.currentData(),
            price=price,
            months=months,
        )
        return await self.desk.trader.send(hudex.SaveExposure(exposure=exposure))

    @property
    def _first_month(self) -> date:
        return date.fromisoformat(self.first.currentData())

    def _lay_out(self) -> None:
        form, months, scroll = QFormLayout(), QWidget(), QScrollArea()
        form.addRow(tr("Name"), self.name)
        form.addRow(tr("Kind"), row(self.kind, self.segment))
        form.addRow(tr("Fixed price"), row(self.price, label("EUR/MWh"), None))
        form.addRow(tr("First month"), row(self.first, label(tr("Months")), self.count, None))
        every = row(label(tr("Peak, MW")), self.peak, label(tr("Off-peak, MW")), self.off_peak)
        form.addRow(tr("In every month"), every)
        self._grid = QGridLayout(months)
        for column, title in enumerate((tr("Month"), tr("Peak, MW"), tr("Off-peak, MW"))):
            self._grid.addWidget(label(title, "faint"), 0, column)
        self._grid.setRowStretch(_MOST_MONTHS + 1, 1)
        scroll.setWidget(months)
        scroll.setWidgetResizable(True)
        scroll.setFixedHeight(12 * self.fontMetrics().height())
        buttons = row(self.read_file, None, self.send_button, self.close_button)
        self.arrange(form, scroll, self.note, self.refusal, buttons)

    def _show_months(self, loads: Sequence[hudex.MonthLoad], years_later: int = 0) -> None:
        first, last = loads[0].month, loads[-1].month
        start = _later(first, 12 * years_later)
        offered = {start, *(_later(self._this_month, n) for n in range(12 * _YEARS_OFFERED))}
        self.first.blockSignals(True)
        self.first.clear()
        for month in sorted(offered):
            self.first.addItem(formats.month(month), month.isoformat())
        self.first.setCurrentIndex(self.first.findData(start.isoformat()))
        self.first.blockSignals(False)
        self.count.show_text(str((last.year - first.year) * 12 + last.month - first.month + 1))
        self._list_months()
        by_month = {each.month: (each.peak, each.off_peak) for each in loads}
        for place, (_, *boxes) in enumerate(self.rows):
            for box, load in zip(boxes, by_month.get(_later(first, place), (Decimal(0),) * 2)):
                box.show_load(load)

    def _list_months(self, *_: object) -> None:
        count = int(number_or_zero(self.count.text(), "whole"))
        while len(self.rows) > count >= 1:
            for part in self.rows.pop():
                part.hide()
                part.deleteLater()
        while len(self.rows) < min(count, _MOST_MONTHS):
            parts = label(), _Megawatts(tr("Peak, MW")), _Megawatts(tr("Off-peak, MW"))
            for column, cell in enumerate(parts):
                self._grid.addWidget(cell, len(self.rows) + 1, column)
            parts[1].show_text(self.peak.text())
            parts[2].show_text(self.off_peak.text())
            self.rows.append(parts)
        for place, (title, *_boxes) in enumerate(self.rows):
            title.setText(formats.month(_later(self._first_month, place)))

    def _fill(self, place: int, text: str) -> None:
        for _, peak, off_peak in self.rows:
            (peak if place == 1 else off_peak).show_text(text)

    async def _read(self) -> None:
        kinds = tr("Load files") + " (*.xlsx *.csv *.txt *.tsv)"
        path = await choose_file(self, tr("Choose a load file"), kinds)
        rules = (await self.desk.trader.send(hudex.DescribeRules())).rules
        if not (path and rules):
            return
        try:
            loads = await in_background(partial(hudex.read_load_file, path, rules))
        except hudex.BadFileError as error:
            say(self.refusal, translate(error))
            return
        # Last year's metering is the usual forecast of next year's.
        first, years = loads[0].month, 0
        if loads[-1].month < self._this_month:
            years = self._this_month.year - first.year + (first.month < self._this_month.month)
        self._show_months(loads, years)
        self.name.setText(self.name.text() or path.stem[:40])
        moved = tr(
            "The file's months are over, so its load is moved from {then} to {now}.",
            then=formats.month(first),
            now=formats.month(self._first_month),
        )
        say(self.note, moved if years else "")
        say(self.refusal, "")


def _later(month: date, months: int) -> date:
    return month + relativedelta(months=months)
