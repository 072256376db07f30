"""Finds the field that the exchange's refusal or warning is about."""

from __future__ import annotations

import re
from collections.abc import Iterator

from qtpy.QtWidgets import QAbstractSpinBox, QComboBox, QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, Wording, tr

_PRICE = (N_("Price"),)
_QUANTITY = (N_("Quantity"),)
_CONTRACT = (N_("Contract"), N_("Contracts"), N_("Agreed contracts"))
_UNTIL = (N_("Valid until, Budapest time"),)
_ACCOUNT = (N_("Account"), N_("Accounts"))
_CLIENT = (N_("Client id"),)
_ALGO = (N_("Algo id"), N_("Algo ids"))
_LIQUIDITY = (N_("Liquidity provision (market makers only)"),)
# A pattern for a problem's field, or else its reason, and the names of the dialog's fields that it
# may mean. The first that the dialog has wins.
_BLAME = {
    r"fixed_price": (N_("Fixed price"),),
    r"bad_visible": (N_("Visible quantity"),),
    r"bad_quantity|limit_(quantity|\w*value|\w*volume|position|exposure)|order_changed": _QUANTITY,
    r"\w+_price|\w+_collar|limit_period_move|far_from_\w+|self_trade": _PRICE,
    r"\w+_contracts?": _CONTRACT,
    r"withheld_fill_and_kill": (N_("Type"),),
    r"bad_until|impossible_time": _UNTIL,
    r"otc_self_trade": (N_("Seller"),),
    r"bad_fine": (N_("Fine, HUF"),),
    r"(unknown_)?account": _ACCOUNT,
    r"(bad_)?client_id": _CLIENT,
    r"algo_id|unregistered_algo": _ALGO,
    r"decision_maker": (N_("Decision maker"),),
    r"execution_maker": (N_("Execution maker"),),
    r"non_executing_broker": (N_("Non-executing broker"),),
    r"code": (N_("Short code"),),
    r"not_market_maker|liquidity_provision": _LIQUIDITY,
    r"closes": (N_("Closes"),),
    r"text": (N_("Headline"), N_("Reason")),
    r"from": (N_("From"),),
    r"least_quantity": (N_("Least quantity, MW"),),
    r"end": (N_("To"),),
    r"kind": (N_("Kind"),),
    r"password": (N_("New password"),),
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
    quoted = list(_texts(problem.wording)) if problem.wording else []
    suspects = [each for each in fields if problem.field and each.objectName() == problem.field]
    suspects += [
        each
        for pattern, names in _BLAME.items()
        if re.fullmatch(pattern, problem.field or problem.reason)
        for each in fields
        if each.accessibleName() in map(tr, names)
    ]
    for each in typed:
        entries = (_typed_in(each) or "").casefold().split(",")
        if any(entry.strip() == word.casefold() for entry in entries for word in quoted):
            suspects.append(each)
    shown = [each for each in typed if each.isVisibleTo(dialog)]
    numbers = [each for each in shown if isinstance(each, QAbstractSpinBox)]
    is_about_a_name = problem.field == "name"
    return next(iter(suspects or (not is_about_a_name and numbers) or shown), None)


def _texts(wording: Wording) -> Iterator[str]:
    yield from filter(None, wording.texts.values())
    for part in wording.parts.values():
        yield from _texts(part)


def _is_inner(field: QWidget) -> bool:
    return isinstance(field.parentWidget(), (QAbstractSpinBox, QComboBox))


def _typed_in(field: QWidget) -> str | None:
    if isinstance(field, QComboBox):
        return field.currentText() if field.isEditable() else None
    return field.text() if isinstance(field, (QLineEdit, QAbstractSpinBox)) else None
