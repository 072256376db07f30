"""A member's limits with their use, and who may change them (Market Rules II.5.4)."""

from __future__ import annotations

from decimal import Decimal
from operator import attrgetter

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.member_panel import MemberPanel
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.limits import forms
from hudex_desktop.ui.widgets.basics import button, label, row, say, stack
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_TRADERS = (
    Column("Trader", "x" * 10, lambda each: each.user.name),
    Column("Contracts", "x" * 14, lambda each: ", ".join(each.limits.contracts or ())),
    *(
        Column(title, "0", attrgetter(f"limits.{name}"), formats.number)
        for name, (title, _) in forms.TRADER_FIGURES.items()
    ),
)


def _scope(limit: hudex.MemberLimit) -> str:
    client = limit.client and tr("client {name}", name=limit.client)
    parts = (
        limit.trader and tr("trader {name}", name=limit.trader),
        tr("own account") if limit.client == "" else client,
        limit.product and term(limit.product),
    )
    return ", ".join(filter(None, parts)) or tr("the whole member")


def _within(percent: Decimal | None) -> str:
    return "" if percent is None else f"±{formats.number(percent)}%"


def _of(used: int | Decimal, most: int | Decimal | None, unit: str) -> str:
    return "" if most is None else f"{formats.whole(int(used))} / {formats.number(most)} {unit}"


def _an_order(limit: hudex.MemberLimit) -> str:
    amounts = ((limit.order_volume, "MWh"), (limit.order_value, "EUR"))
    sizes = (f"{formats.number(most)} {unit}" for most, unit in amounts if most is not None)
    return "; ".join(filter(None, (_within(limit.order_collar_percent), *sizes)))


def _a_period(use: hudex.MemberLimitUse) -> str:
    limit = use.limit
    parts = (
        _within(limit.period_move_percent),
        _of(use.period_volume, limit.period_volume, "MWh"),
        _of(use.period_value, limit.period_value, "EUR"),
    )
    return "; ".join(filter(None, parts))


def _period(use: hudex.MemberLimitUse) -> str:
    if not _a_period(use):
        return ""
    length = tr("{minutes} min", minutes=use.limit.period_minutes)
    return length + (f" → {formats.clock(use.period_ends)[:-3]}" if use.period_ends else "")


def _ink(use: hudex.MemberLimitUse) -> str:
    most = use.limit.exposure
    return colours().red if most is not None and use.exposure > most else ""


_LIMITS = (
    Column("Covers", "x" * 40, lambda each: _scope(each.limit)),
    Column(
        "Exposure / limit", "x" * 20, lambda e: _of(e.exposure, e.limit.exposure, "MWh"), ink=_ink
    ),
    Column("In one order", "x" * 28, lambda each: _an_order(each.limit)),
    Column("In a period: used / limit", "x" * 44, _a_period),
    Column("Period", "x" * 14, _period),
)


class LimitsPanel(MemberPanel):
    def __init__(self, desk: Desk, member: str) -> None:
        super().__init__(desk, member)
        self.who, self.throttle = label(wrap=True), label(tone="refusal", wrap=True)
        self.throttle.hide()
        self.traders = Table(tr("Traders' limits"), "", _TRADERS, lambda each: each.user.name)
        self.limits = Table(
            tr("Limits by trader, client and product"),
            tr("There are none. Add one to limit exposure, or the orders of a period."),
            _LIMITS,
            lambda each: each.limit.scope,
            lambda each: self.limits.line(each),
        )
        self.supervisors = button(tr("Supervisors…"), self._name_supervisors)
        self.edit_trader = button(tr("Change…"), self._edit_trader)
        self.new = button(tr("New…"), lambda: self._edit(None))
        self.edit = button(tr("Change…"), lambda: self._edit(self.limits.selected()[0].limit))
        self.remove = button(tr("Remove"), self._remove)
        top = row(self.who, self.supervisors)
        top.setStretch(0, 1)
        stack(
            self,
            top,
            self.throttle,
            row(label(self.traders.accessibleName(), "strong"), None, self.edit_trader),
            self.traders,
            row(
                label(self.limits.accessibleName(), "strong"),
                None,
                self.new,
                self.edit,
                self.remove,
            ),
            self.limits,
        ).setSpacing(6)
        for table, edit in ((self.traders, self.edit_trader), (self.limits, self.edit)):
            table.choice_changed.connect(self._allow)
            table.doubleClicked.connect(lambda *_, edit=edit: edit.click())

    def show_record(self) -> None:
        record, user = self.record, self.desk.market.identity.user
        self.who.setText(
            tr(
                "Only the supervisors can change these limits: {names}.",
                names=", ".join(record.supervisors),
            )
            if record.supervisors
            else tr(
                "Any trader can change these limits, also their own, until supervisors are named."
            )
        )
        throttled = tr(
            "HUDEX has throttled {member} to {limit} orders and changes a second.",
            member=self.member,
            limit=record.throttle,
        )
        say(self.throttle, throttled if record.throttle else "")
        traders = (each for each in record.traders if each.user.registered)
        self.traders.show_records(sorted(traders, key=lambda each: each.user.name != user))
        self.limits.show_records(record.limits)
        self.traders.select_first()
        self.limits.select_first()
        self._allow()

    def _allow(self) -> None:
        named, user = self.record.supervisors, self.desk.market.identity.user
        may = self.desk.is_trader and (not named or user in named)
        for each in (self.supervisors, self.new):
            each.setEnabled(may)
        self.edit_trader.setEnabled(may and bool(self.traders.selected()))
        for each in (self.edit, self.remove):
            each.setEnabled(may and bool(self.limits.selected()))

    def _name_supervisors(self) -> None:
        self.offer(forms.supervisors_form(self, self.desk, self.record))

    def _edit_trader(self) -> None:
        self.offer(forms.trader_form(self, self.desk, self.traders.selected()[0]))

    def _edit(self, limit: hudex.MemberLimit | None) -> None:
        self.offer(forms.limit_form(self, self.desk, self.record, limit))

    def _remove(self) -> None:
        for use in self.limits.selected():
            trader, client, product = use.limit.scope
            empty = hudex.MemberLimit(trader=trader, client=client, product=product)
            send_or_explain(self, self.desk, self.desk.trader, hudex.SetMemberLimit(limit=empty))
