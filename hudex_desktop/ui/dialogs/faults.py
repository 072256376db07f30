"""Finds the field that the exchange's refusal or warning is about."""

from __future__ import annotations

import re

from qtpy.QtWidgets import QAbstractSpinBox, QComboBox, QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui.language import later, tr

_PRICE = (later("Price"),)
_QUANTITY = (later("Quantity"),)
_CONTRACT = (later("Contract"), later("Contracts"), later("Agreed contracts"))
# A pattern for a problem's reason and its English wording, with _ for a space, and the names of
# the fields that it may mean. The first that fits a field of the dialog wins.
_BLAME = {
    r"^bad_visible": (later("Visible quantity"),),
    r"^(bad_quantity|limit_(quantity|value|position)|order_changed)": _QUANTITY,
    r"^(\w+_price|price_collar|far_from_\w+|self_trade):": _PRICE,
    r"^\w+_contracts?:": _CONTRACT,
    r"^withheld_fill_and_kill": (later("Type"),),
    r"^(bad_until|impossible_time)": (later("Valid until, Budapest time"),),
    r"^otc_self_trade": (later("Seller"),),
    r"^bad_fine": (later("Fine, HUF"),),
    r"^unknown_account|^bad_text:the_account": (later("Account"), later("Accounts")),
    r"^bad_client_id|^needs_joule.*client_id": (later("Client id"),),
    r"the_algo_id": (later("Algo id"), later("Algo ids")),
    r"the_decision_maker": (later("Decision maker"),),
    r"the_execution_maker": (later("Execution maker"),),
    r"the_non-executing_broker": (later("Non-executing broker"),),
    r"(the|give_a)_short_code": (later("Short code"),),
    r"^not_market_maker": (later("Liquidity provision (market makers only)"),),
    r"max_value": (later("Order value, EUR"),),
    r"min_price|the_lowest_price_is": (later("Lowest price"),),
    r"max_price": (later("Highest price"),),
    r"max_quantity": (later("Largest order, MW"),),
    r"max_net_position": (later("Net position, MW"),),
    r"max_messages": (later("Messages a second"),),
    r"max_repeated": (later("Repeats of an order"),),
    r"\.closes": (later("Closes"),),
    r"the_text_must": (later("Headline"), later("Reason")),
    r"the_agreed_hours": (later("From"),),
    r"an_agreement_needs": (later("Least quantity, MW"),),
    r"the_period_must": (later("To"),),
    r"other_venues_give": (later("Kind"),),
    r"a_password_must": (later("New password"),),
    r"email": (later("Email"),),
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
