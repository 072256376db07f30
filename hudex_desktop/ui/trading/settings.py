"""The trader's defaults, and the limits that a member sets for each of its traders."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from qtpy.QtWidgets import QCheckBox, QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.words import translated
from hudex_desktop.ui.widgets.basics import tick
from hudex_desktop.ui.widgets.fields import NumberBox, choice, listed, read_box, read_quantity

_AMOUNTS = {
    "max_value": N_("Order value, EUR"),
    "min_price": N_("Lowest price"),
    "max_price": N_("Highest price"),
}
_COUNTS = {
    "max_quantity": N_("Largest order, MW"),
    "max_net_position": N_("Net position, MW"),
    "max_messages_per_second": N_("Messages a second"),
    "max_repeated_orders": N_("Repeats of an order"),
}


def edit_preferences(parent: QWidget, desk: Desk) -> None:
    chosen = desk.data_folder.preferences
    quantity, account = NumberBox(Decimal(1), tr("Quantity")), QLineEdit(chosen.account)
    quantity.show_text(str(chosen.quantity))
    account.setPlaceholderText(desk.market.identity.accounts[0])
    validity = choice(translated(words.VALIDITIES), chosen.validity)
    switches: dict[str, QCheckBox] = {
        "notifications": tick(
            tr("Show fills, alerts and notices as they come"), chosen.notifications
        ),
        "sound": tick(tr("Play a sound for them"), chosen.sound),
        "cancel_on_disconnect": tick(
            tr("From my next login, cancel my orders when I log out"), chosen.cancel_on_disconnect
        ),
    }

    def keep() -> None:
        chosen.quantity = read_quantity(quantity)
        chosen.account, chosen.validity = account.text().strip(), validity.currentData()
        for name, box in switches.items():
            setattr(chosen, name, box.isChecked())
        desk.data_folder.save()

    fields = {tr("Quantity, MW"): quantity, tr("Account"): account, tr("Validity"): validity}
    texts = (tr("My defaults"), tr("Each new order ticket starts with these."), tr("Save"))
    Form(
        parent,
        desk,
        texts,
        {**fields, **{" " * n: box for n, box in enumerate(switches.values())}},
        keep,
    ).present()


async def edit_limits(parent: QWidget, desk: Desk) -> None:
    (record,) = (await desk.trader.send(hudex.DescribeMembers())).members
    limits = {each.user.name: each.limits for each in record.traders}
    trader, contracts = choice(list(limits), desk.market.identity.user), QLineEdit()
    contracts.setPlaceholderText(tr("All, or a list with commas"))
    titles = {**_AMOUNTS, **_COUNTS}
    boxes = {name: NumberBox(Decimal(1), tr(title)) for name, title in titles.items()}

    def show_trader(*_: object) -> None:
        shown = limits[trader.currentData()]
        contracts.setText(", ".join(shown.contracts or ()))
        for name, box in boxes.items():
            write = formats.price if name.endswith("price") else formats.number
            box.show_text(write(getattr(shown, name)))

    def read(name: str) -> Any:
        if name in _COUNTS:
            return read_quantity(boxes[name])
        return read_box(boxes[name], "price" if name.endswith("price") else "amount")

    def compose() -> hudex.Command:
        values = {name: read(name) for name, box in boxes.items() if box.text().strip()}
        chosen = hudex.TraderLimits(contracts=listed(contracts) or None, **values)
        return hudex.SetTraderLimits(trader=trader.currentData(), limits=chosen)

    trader.currentIndexChanged.connect(show_trader)
    show_trader()
    fields = {
        tr("Trader"): trader,
        tr("Contracts"): contracts,
        **{tr(titles[n]): box for n, box in boxes.items()},
    }
    texts = (
        tr("My member's limits"),
        tr("An order past one of these is refused. Empty means no limit."),
        tr("Save"),
    )
    Form(parent, desk, texts, fields, compose, desk.trader).present()
