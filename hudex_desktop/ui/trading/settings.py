"""The trader's defaults."""

from __future__ import annotations

from decimal import Decimal

from qtpy.QtWidgets import QCheckBox, QLineEdit, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.words import translated
from hudex_desktop.ui.widgets.basics import tick
from hudex_desktop.ui.widgets.fields import NumberBox, choice, read_quantity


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
