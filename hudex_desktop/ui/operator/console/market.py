"""The console's pages for the market as a whole: halts, notices, hours, clock, mood, thresholds."""

from __future__ import annotations

from decimal import Decimal
from functools import partial
from typing import Any

from qtpy.QtWidgets import QFormLayout, QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr, translate
from hudex_desktop.ui.desk.contracts import in_sheet_order
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.desk.words import PRODUCTS, term, terms
from hudex_desktop.ui.operator.console.clock import ClockMover
from hudex_desktop.ui.procedures.form import open_form
from hudex_desktop.ui.widgets.basics import button, footer, label, one_of, point_at, row, say, stack
from hudex_desktop.ui.widgets.fields import NumberBox, choice, read_box, read_price
from hudex_desktop.ui.widgets.table import Column, Table

_MOODS = {
    "normal": N_("Normal"),
    "calm": N_("Calm"),
    "trending": N_("Trending"),
    "volatile": N_("Volatile"),
    "thin": N_("Thin"),
}
_HALT_KINDS = {"technical": N_("Technical halt"), "suspension": N_("Suspension")}
_SECTIONS = {"orders": N_("Orders"), "cancellation": N_("Cancellation")}
_THRESHOLDS = {
    "min_price": N_("Lowest price"),
    "max_price": N_("Highest price"),
    "min_quantity": N_("Least quantity, MW"),
    "max_quantity": N_("Largest order, MW"),
    "messages_per_second": N_("Messages a second"),
    "administration_fee": N_("Administration fee, EUR"),
    "sane_low": N_("Sane band, lower end"),
    "sane_high": N_("Sane band, upper end"),
    "otr_limit_by_number": N_("OTR limit by number"),
    "otr_limit_by_volume": N_("OTR limit by volume"),
    "spot_month_limit": N_("Position limit in the spot month, MWh"),
    "other_months_limit": N_("Position limit in other months, MWh"),
    "warning_percent": N_("Price warning, %"),
    "collar_percent": N_("Price collar, %"),
    "error_percent": N_("Obvious error, %"),
    "benchmark_error_percent": N_("Obvious error against the benchmark, %"),
}


class MarketPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, market = desk, desk.market
        self.scope = choice({"": tr("The whole market"), **terms("power", "gas", *PRODUCTS)})
        self._wide_scopes = self.scope.count()
        self._listed: set[str] = set()
        columns = (
            Column("Halted", "x" * 30, lambda halt: translate(halt.title, halt.wording)),
            Column("Kind", "Technical halt", lambda halt: tr(_HALT_KINDS[halt.kind])),
            Column("Ends at", "00 May 00:00:00", lambda halt: halt.ends_at, formats.short_moment),
        )
        self.halts = Table(tr("Halts"), tr("Nothing is halted."), columns, lambda halt: halt.title)
        self.halt = button(tr("Technical halt"), self._halt)
        self.suspend = button(
            tr("Suspend…"),
            lambda: open_form(self, desk, "trading_suspension", subject=self.scope.currentData()),
        )
        self.resume = button(tr("Resume the chosen one"), self._resume)
        self.notice, self.clock = QLineEdit(), ClockMover(self, desk)
        self.notice.returnPressed.connect(self._announce)
        self.moods = {
            mood: button(tr(title), partial(self._set_mood, mood)) for mood, title in _MOODS.items()
        }
        one_of(self, ((each, "buy") for each in self.moods.values()))
        self.waiting = label(tone="amber")
        self.shock = button(tr("Price shock…"), self._ask_shock)
        self.hours = {
            segment: button("", partial(self._ask_hours, segment))
            for segment in market.status.segments
        }
        form = QFormLayout()
        form.setVerticalSpacing(12)
        form.addRow(tr("Market mood"), row(*self.moods.values(), self.shock, None))
        form.addRow(tr("Market notice"), row(self.notice, button(tr("Send"), self._announce)))
        form.addRow(tr("Trading hours"), row(*self.hours.values(), None))
        form.addRow(tr("Clock"), row(self.clock.box, self.clock.move, None))
        form.addRow(tr("Halt"), row(self.scope, self.halt, self.suspend, None, self.resume))
        hint = label(
            tr("A technical halt ends at once. A suspension ends after its notice period."),
            "faint",
        )
        stack(self, form, self.waiting, self.halts, hint, margin=10)
        desk.changed.connect(self._follow)
        self._follow(Frame(kinds={hudex.Status}))

    def _send(self, command: hudex.Command) -> None:
        send_or_explain(self, self._desk, self._desk.operator, command)

    def _halt(self) -> None:
        key = self.scope.currentData()
        field = "segment" if key in self.hours else "product" if key in PRODUCTS else "contract"
        self._send(hudex.HaltTrading(kind="technical", **{field: key or None}))

    def _resume(self) -> None:
        for halt in self.halts.selected() or self.halts.records[:1]:
            self._send(
                hudex.ResumeTrading(
                    segment=halt.segment, product=halt.product, contract=halt.contract
                )
            )

    def _announce(self) -> None:
        self._send(hudex.Announce(text=self.notice.text()))
        point_at(self.notice)

    def _set_mood(self, mood: Any) -> None:
        self._send(hudex.SetMood(mood=mood))

    def _ask_shock(self) -> None:
        segment, percent = (
            choice({"": tr("The whole market"), **terms("power", "gas")}),
            NumberBox(Decimal(1), tr("Move, %")),
        )
        percent.show_text("6")
        headline = QLineEdit(tr("An unplanned outage cuts supply."))
        Form(
            self,
            self._desk,
            (
                tr("Price shock"),
                tr(
                    "The simulated members move their prices at once, or when the segment opens."
                    " A minus makes them fall."
                ),
                tr("Send"),
            ),
            {tr("Segment"): segment, tr("Move, %"): percent, tr("Headline"): headline},
            lambda: hudex.ShockPrices(
                segment=segment.currentData() or None,
                percent=read_price(percent),
                headline=headline.text(),
            ),
        ).present()

    def _ask_hours(self, segment: hudex.Segment) -> None:
        status = self._desk.market.status.segments[segment]
        opens, closes = QLineEdit(status.opens), QLineEdit(status.closes)
        Form(
            self,
            self._desk,
            (
                tr("Trading hours"),
                tr("They apply at once, also to the orders that end with the day."),
                tr("Save"),
            ),
            {tr("Opens"): opens, tr("Closes"): closes},
            lambda: hudex.SetTradingHours(
                segment=segment, opens=opens.text().strip(), closes=closes.text().strip()
            ),
        ).present()

    def _list_contracts(self) -> None:
        contracts, chosen = self._desk.market.contracts, self.scope.currentData()
        self._listed = set(contracts)
        while self.scope.count() > self._wide_scopes:
            self.scope.removeItem(self._wide_scopes)
        names = [each.name for each in in_sheet_order(contracts.values())]
        # An expired choice stays, or a halt meant for it would fall on something else.
        for name in names + [chosen] * (self.scope.findData(chosen) < 0 and chosen not in names):
            self.scope.addItem(name, name)
        self.scope.setCurrentIndex(self.scope.findData(chosen))

    def _follow(self, frame: Frame) -> None:
        market, status = self._desk.market, self._desk.market.status
        if self._listed != market.contracts.keys():
            self._list_contracts()
        paused = tr(
            "The clock is paused. A shock moves the quotes, but none is replaced until it runs."
        )
        say(self.waiting, paused if status.mood and not market.clock.speed else "")
        if not frame.has(hudex.Status):
            return
        self.halts.show_records(status.halts)
        self.resume.setEnabled(bool(status.halts))
        for each in (self.shock, *self.moods.values()):
            each.setEnabled(status.mood is not None)
        self.moods[status.mood or "normal"].setChecked(True)
        for segment, shown in status.segments.items():
            self.hours[segment].setText(f"{term(segment)} {shown.opens}–{shown.closes}…")


def _section(key: str) -> str:
    name = key.split(".")[-2]
    return tr(_SECTIONS[name]) if name in _SECTIONS else term(name)


def _threshold(key: str) -> str:
    return tr(_THRESHOLDS[key.rpartition(".")[2]])


class ThresholdsPage(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeThresholds(), hudex.Notice)
        columns = (
            Column("For", "x" * 24, lambda each: _section(each[0])),
            Column("Threshold", "x" * 40, lambda each: _threshold(each[0])),
            Column("Value", "000,000", lambda each: each[1], formats.number),
        )
        self.table = Table(tr("Thresholds"), "", columns, lambda each: each[0])
        self.table.activated.connect(self._change)
        self.change = button(tr("Change…"), self._change)
        stack(self, self.table, footer(self.change, None))

    def show_reply(self, reply: hudex.Reply) -> None:
        self.table.show_records(reply.thresholds.items())
        self.table.select_first()

    def _change(self, *_: object) -> None:
        for key, value in self.table.selected()[:1]:
            box = NumberBox(Decimal(1), _threshold(key))
            box.show_text(formats.number(value))
            texts = (
                _section(key),
                tr("Everyone is told of the change. Empty removes a collar or a limit."),
                tr("Save"),
            )
            Form(
                self, self.desk, texts, {_threshold(key): box}, partial(_set_threshold, key, box)
            ).present()


def _set_threshold(key: str, box: NumberBox) -> hudex.Command:
    if not box.text().strip():
        return hudex.SetThreshold(key=key, value=None)
    is_price = key.endswith(("_price", "_percent", "_low", "_high"))
    return hudex.SetThreshold(key=key, value=read_box(box, "price" if is_price else "amount"))
