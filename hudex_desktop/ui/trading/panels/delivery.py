"""Requests for physical delivery of power, and gas nominations."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.widgets.basics import button, footer, row, stack, tick
from hudex_desktop.ui.widgets.fields import NumberBox, choice, day_box, day_of, read_quantity
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_DAYS_AHEAD = 3
_STATES = {
    "requested": N_("To be confirmed"),
    "confirmed": N_("Confirmed"),
    "physical": N_("Physical"),
    "cash": N_("In cash"),
}


def _state(delivery: hudex.Delivery) -> str:
    state = delivery.state or "cash"
    if delivery.cash_days and state != "cash":
        days = ", ".join(map(formats.short_day, delivery.cash_days))
        return tr("{state}; {days} in cash", state=tr(_STATES[state]), days=days)
    return tr(_STATES[state])


def _ink(day: hudex.Nomination) -> str:
    return "" if (day.sent or 0) == day.quantity else colours().amber


_POWER = (
    Column("Power", "BL Wk00-00.", lambda each: each.contract),
    Column("Net MW", "+0000", lambda each: each.position, formats.signed_whole),
    Column("Asked MW", "+0000", lambda each: each.quantity or None, formats.signed_whole),
    Column("Ask by", "00 May.", lambda each: each.last_request_day, formats.short_day),
    Column("Delivery", "To be confirmed", _state),
)
_GAS = (
    Column("Gas day", "00 May.", lambda each: each.gas_day, formats.short_day),
    Column("Nominated MW", "+0000", lambda each: each.quantity, formats.signed_whole),
    Column("Your side", "+0000", lambda each: each.sent or 0, formats.signed_whole, _ink),
    Column("MWh", "+00,000", lambda each: each.quantity * each.hours, formats.signed_whole),
)


class DeliveryPanel(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeClearing(), hudex.Balance)
        hint = tr(
            "Power settles in cash. For a week or month that you hold, ask for delivery here."
        )
        self.power = Table(tr("Power delivery"), hint, _POWER, lambda each: each.contract)
        hint = tr("Gas is always delivered. Each gas day's net MW appears here as it is nominated.")
        self.gas = Table(tr("Gas nominations"), hint, _GAS, lambda each: each.gas_day)
        self.ask = button(tr("Ask for delivery…"), self._ask_delivery)
        self.confirm = button(tr("Confirm on HUPX"), self._confirm)
        self.automatic = tick(tr("Send my side for me"), True)
        self.automatic.clicked.connect(self._choose_nominating)
        self.nominate = button(tr("Nominate…"), self._nominate)
        for each in (self.automatic, self.nominate):
            each.setEnabled(not desk.read_only and desk.market.balance().initial_margin is not None)
        self._coming: Sequence[hudex.Nomination] = ()
        left, right = QWidget(), QWidget()
        stack(right, self.gas, footer(self.nominate, self.automatic, None))
        stack(left, self.power, footer(self.ask, self.confirm, None))
        sides = row(left, right)
        sides.setSpacing(8)
        sides.setStretch(0, 5)
        sides.setStretch(1, 4)
        stack(self, sides)
        self.setFocusProxy(self.power)
        self.power.choice_changed.connect(self._enable_buttons)
        self._enable_buttons()

    def show_reply(self, reply: hudex.Reply) -> None:
        if found := reply.clearing:
            self.power.show_records(found.deliveries)
            self.automatic.setChecked(found.nominates_automatically)
            days = [*found.nominations, *found.coming]
            now = self.desk.market.clock.now
            self._coming = [each for each in days if each.begins and each.begins > now]
            # By hand there is work to do ahead, so the next days are shown too.
            ahead = () if found.nominates_automatically else found.coming[:_DAYS_AHEAD]
            self.gas.show_records(reversed([*found.nominations, *ahead]))
        self.power.select_first()
        self._enable_buttons()

    def _enable_buttons(self, *_: object) -> None:
        states = [each.state for each in self.power.selected() if not self.desk.read_only]
        self.ask.setEnabled(len(states) == 1 and states[0] not in ("physical", "cash"))
        self.confirm.setEnabled(states == ["requested"])

    def _ask_delivery(self) -> None:
        (chosen,) = self.power.selected()
        quantity = NumberBox(Decimal(1), tr("Quantity"))
        quantity.show_text(str(abs(chosen.quantity or chosen.position)))
        texts = (
            tr("Physical delivery of {contract}", contract=chosen.contract),
            tr(
                "The power is delivered through HUPX's day-ahead market. Confirm the request before"
                " delivery begins, or the position settles in cash. 0 withdraws it."
            ),
            tr("Send"),
        )

        def compose() -> hudex.Command:
            return hudex.RequestDelivery(contract=chosen.contract, quantity=read_quantity(quantity))

        Form(
            self, self.desk, texts, {tr("Quantity, MW"): quantity}, compose, self.desk.trader
        ).present()

    def _confirm(self) -> None:
        command = hudex.ConfirmDelivery(contract=self.power.selected()[0].contract)
        send_or_explain(self, self.desk, self.desk.trader, command)

    def _choose_nominating(self, *_: object) -> None:
        command = hudex.SetNominating(automatic=self.automatic.isChecked())
        send_or_explain(self, self.desk, self.desk.trader, command)

    def _nominate(self) -> None:
        """For the chosen day if it is still to come, or else the first that is not in balance."""
        chosen = [each for each in self.gas.selected() if each in self._coming]
        open_ = [each for each in self._coming if each.sent != each.quantity]
        due = next(iter(chosen or open_), None)
        tomorrow = formats.local(self.desk.market.clock.now).date() + timedelta(days=1)
        day, quantity = (
            day_box(due.gas_day if due else tomorrow),
            NumberBox(Decimal(1), tr("Quantity")),
        )
        way = choice(
            {"take": tr("We take gas"), "give": tr("We deliver gas")},
            "give" if due and due.quantity < 0 else "",
        )
        quantity.show_text(str(abs(due.quantity)) if due else "")
        text = tr(
            "The clearing house sends FGSZ one side of each gas day. Send yours, with the same MW,"
            " before that day begins."
        )

        def compose() -> hudex.Command:
            sign = 1 if way.currentData() == "take" else -1
            return hudex.Nominate(gas_day=day_of(day), quantity=sign * read_quantity(quantity))

        fields = {tr("Gas day"): day, tr("Direction"): way, tr("Quantity, MW"): quantity}
        Form(
            self,
            self.desk,
            (tr("Nominate gas"), text, tr("Send")),
            fields,
            compose,
            self.desk.trader,
        ).present()
