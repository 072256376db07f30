"""Requests for physical delivery of power, and gas nominations."""

from __future__ import annotations

from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.widgets.basics import button, footer, row, stack
from hudex_desktop.ui.widgets.fields import NumberBox, read_quantity
from hudex_desktop.ui.widgets.table import Column, Table

_STATES = {
    "requested": N_("To be confirmed"),
    "confirmed": N_("Confirmed"),
    "physical": N_("Physical"),
    "cash": N_("In cash"),
}


def _state(requested: str | None) -> str:
    state = requested or "cash"
    return tr(_STATES[state])


_POWER = (
    Column("Power", "BL Wk00-00.", lambda each: each.contract),
    Column("Net MW", "+0000", lambda each: each.position, formats.signed_whole),
    Column("Asked MW", "+0000", lambda each: each.quantity or None, formats.signed_whole),
    Column("Delivery", "To be confirmed", lambda each: _state(each.state)),
    Column("Ask by", "00 May 0000", lambda each: each.last_request_day, formats.day),
)
_GAS = (
    Column("Gas day", "00 May 0000.", lambda each: each.gas_day, formats.day),
    Column("Nominated MW", "+0000", lambda each: each.quantity, formats.signed_whole),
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
        left = QWidget()
        stack(left, self.power, footer(self.ask, self.confirm, None))
        sides = row(left, self.gas)
        sides.setSpacing(8)
        sides.setStretch(0, 3)
        sides.setStretch(1, 2)
        stack(self, sides)
        self.setFocusProxy(self.power)
        self.power.choice_changed.connect(self._enable_buttons)
        self._enable_buttons()

    def show_reply(self, reply: hudex.Reply) -> None:
        if reply.clearing:
            self.power.show_records(reply.clearing.deliveries)
            self.gas.show_records(reversed(reply.clearing.nominations))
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
