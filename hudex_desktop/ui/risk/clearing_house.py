"""What the operator does for a clearing house with one member: deposits and close-outs."""

from __future__ import annotations

from decimal import ROUND_CEILING, Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.fields import NumberBox, read_box
from hudex_desktop.ui.widgets.tasks import ask

_STEP = Decimal(100_000)


def ask_deposit(parent: QWidget, desk: Desk, member: str) -> None:
    balance = desk.operator.market.balance(member=member)
    amount = NumberBox(_STEP, tr("Amount, EUR"))
    amount.show_text(formats.whole(int((balance.call or _STEP).to_integral_value(ROUND_CEILING))))
    amount.selectAll()
    text = tr("A minus sign withdraws what is free.")
    if balance.collateral is None:
        text = tr(
            "The first deposit opens an account. From then on the member can get a margin call."
        )
    Form(
        parent,
        desk,
        (tr("Collateral of {member}", member=member), text, tr("Deposit")),
        {tr("Amount, EUR"): amount},
        lambda: hudex.Deposit(member=member, amount=read_box(amount, "amount")),
    ).present()


def ask_close_out(parent: QWidget, desk: Desk, member: str) -> None:
    async def confirm() -> None:
        text = tr(
            "The technical account trades out of the positions of {member} at the market's prices,"
            " once a minute, for as long as the member is suspended. The member bears the result.",
            member=member,
        )
        if await ask(Message(parent, tr("Close out the positions?"), text, tr("Close out"))):
            send_or_explain(parent, desk, desk.operator, hudex.CloseOut(member=member))

    desk.tasks.start(confirm())
