"""Finds the field that the exchange's refusal or warning is about."""

from __future__ import annotations

import re

from qtpy.QtWidgets import QAbstractSpinBox, QComboBox, QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, tr

_PRICE = (N_("Price"),)
_QUANTITY = (N_("Quantity"),)
_CONTRACT = (N_("Contract"), N_("Contracts"), N_("Agreed contracts"))
# A pattern for a problem's reason and its English wording, with _ for a space, and the names of
# the fields that it may mean. The first that fits a field of the dialog wins.
_BLAME = {
    r"^bad_visible": (N_("Visible quantity"),),
    r"^(bad_quantity|limit_(quantity|value|position)|order_changed)": _QUANTITY,
    r"^(\w+_price|price_collar|far_from_\w+|self_trade):": _PRICE,
    r"^\w+_contracts?:": _CONTRACT,
    r"^withheld_fill_and_kill": (N_("Type"),),
    r"^(bad_until|impossible_time)": (N_("Valid until, Budapest time"),),
    r"^otc_self_trade": (N_("Seller"),),
    r"^bad_fine": (N_("Fine, HUF"),),
    r"^unknown_account|^bad_text:the_account": (N_("Account"), N_("Accounts")),
    r"^bad_client_id|^needs_joule.*client_id": (N_("Client id"),),
    r"the_algo_id": (N_("Algo id"), N_("Algo ids")),
    r"the_decision_maker": (N_("Decision maker"),),
    r"the_execution_maker": (N_("Execution maker"),),
    r"the_non-executing_broker": (N_("Non-executing broker"),),
    r"(the|give_a)_short_code": (N_("Short code"),),
    r"^not_market_maker": (N_("Liquidity provision (market makers only)"),),
    r"max_value": (N_("Order value, EUR"),),
    r"min_price|the_lowest_price_is": (N_("Lowest price"),),
    r"max_price": (N_("Highest price"),),
    r"max_quantity": (N_("Largest order, MW"),),
    r"max_net_position": (N_("Net position, MW"),),
    r"max_messages": (N_("Messages a second"),),
    r"max_repeated": (N_("Repeats of an order"),),
    r"\.closes": (N_("Closes"),),
    r"the_text_must": (N_("Headline"), N_("Reason")),
    r"the_agreed_hours": (N_("From"),),
    r"an_agreement_needs": (N_("Least quantity, MW"),),
    r"the_period_must": (N_("To"),),
    r"other_venues_give": (N_("Kind"),),
    r"a_password_must": (N_("New password"),),
    r"email": (N_("Email"),),
}


def field_at_fault(dialog: QWidget, problem: hudex.Problem) -> QWidget | None:
    """The one that it quotes or names. Otherwise the first in which one can type."""
    fields = [
        each
        for each in dialog.findChildren(QWidget)
        if each.isEnabled() and each.window() is dialog.window() and not _is_inner(each)
    ]
    typed = [each for each in fields if _typed_in(each) is not None]
    quoted = re.findall(r'"([^"]+)"', problem.message)
    # Without the user's own words, which could be anything.
    wording = (
        re.sub(r'"[^"]*"', "", f"{problem.reason}:{problem.message}").lower().replace(" ", "_")
    )
    suspects = [
        each
        for pattern, names in _BLAME.items()
        if re.search(pattern, wording)
        for each in fields
        if each.accessibleName() in map(tr, names)
    ]
    for each in typed:
        entries = (_typed_in(each) or "").casefold().split(",")
        if any(entry.strip() == word.casefold() for entry in entries for word in quoted):
            suspects.append(each)
    shown = [each for each in typed if each.isVisibleTo(dialog)]
    numbers = [each for each in shown if isinstance(each, QAbstractSpinBox)]
    is_about_a_name = "a_name_must" in wording
    return next(iter(suspects or (not is_about_a_name and numbers) or shown), None)


def _is_inner(field: QWidget) -> bool:
    return isinstance(field.parentWidget(), (QAbstractSpinBox, QComboBox))


def _typed_in(field: QWidget) -> str | None:
    if isinstance(field, QComboBox):
        return field.currentText() if field.isEditable() else None
    return field.text() if isinstance(field, (QLineEdit, QAbstractSpinBox)) else None
