"""The forms for a trader's limits, for a limit of the member, and for its supervisors."""

from __future__ import annotations

from collections.abc import Mapping

from qtpy.QtWidgets import QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, tr
from hudex_desktop.i18n.numbers import Kind
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.words import PRODUCTS, terms
from hudex_desktop.ui.widgets.basics import tick
from hudex_desktop.ui.widgets.fields import Figures, TypingError, choice, listed

TRADER_FIGURES: Mapping[str, tuple[str, Kind]] = {
    "max_value": (N_("Order value, EUR"), "amount"),
    "min_price": (N_("Lowest price"), "price"),
    "max_price": (N_("Highest price"), "price"),
    "max_quantity": (N_("Largest order, MW"), "whole"),
    "max_net_position": (N_("Net position, MW"), "whole"),
    "max_messages_per_second": (N_("Messages a second"), "whole"),
    "max_repeated_orders": (N_("Repeats of an order"), "whole"),
}
MEMBER_FIGURES: Mapping[str, tuple[str, Kind]] = {
    "exposure": (N_("Exposure, MWh"), "whole"),
    "order_collar_percent": (N_("Order's distance from the settlement price, %"), "price"),
    "order_volume": (N_("Order volume, MWh"), "whole"),
    "order_value": (N_("Order value, EUR"), "amount"),
    "period_minutes": (N_("Length of a period, minutes"), "whole"),
    "period_move_percent": (N_("Price move in a period, %"), "price"),
    "period_volume": (N_("Volume in a period, MWh"), "whole"),
    "period_value": (N_("Value in a period, EUR"), "amount"),
}


def _traders(record: hudex.MemberRecord) -> list[str]:
    return [each.user.name for each in record.traders if each.user.registered]


def trader_form(parent: QWidget, desk: Desk, trader: hudex.TraderRecord) -> Form:
    name, figures = trader.user.name, Figures(TRADER_FIGURES, trader.limits)
    contracts = QLineEdit(", ".join(trader.limits.contracts or ()))
    contracts.setPlaceholderText(tr("All, or a list with commas"))

    def compose() -> hudex.Command:
        limits = hudex.TraderLimits(contracts=listed(contracts) or None, **figures.read())
        return hudex.SetTraderLimits(trader=name, limits=limits)

    texts = (
        tr("Limits of {trader}", trader=name),
        tr("An order past one of these is refused. Empty means no limit."),
        tr("Save"),
    )
    fields = {tr("Contracts"): contracts, **figures.fields}
    return Form(parent, desk, texts, fields, compose, desk.trader)


def limit_form(
    parent: QWidget, desk: Desk, record: hudex.MemberRecord, old: hudex.MemberLimit | None
) -> Form:
    """What a limit covers is its name, so only a new one can choose that."""
    shown = old or hudex.MemberLimit()
    names = [shown.trader] if shown.trader else _traders(record)
    trader = choice({"": tr("All traders"), **{each: each for each in names}}, shown.trader or "")
    product = choice({"": tr("All products"), **terms(*PRODUCTS)}, shown.product or "")
    whose = choice(
        {
            "all": tr("Own account and all clients"),
            "own": tr("Own account"),
            "one": tr("One client"),
        },
        "all" if shown.client is None else "one" if shown.client else "own",
    )
    client, figures = QLineEdit(shown.client or ""), Figures(MEMBER_FIGURES, shown)
    for each in (trader, product, whose, client):
        each.setEnabled(old is None and each is not client)
    whose.currentIndexChanged.connect(lambda *_: client.setEnabled(whose.currentData() == "one"))

    def compose() -> hudex.Command:
        typed = client.text().strip()
        if client.isEnabled() and not typed:
            raise TypingError(client, tr("Give the client's id, as its orders carry it."))
        values = figures.read()
        limit = hudex.MemberLimit(
            trader=trader.currentData() or None,
            client={"all": None, "own": "", "one": typed}[whose.currentData()],
            product=product.currentData() or None,
            **values,
        )
        if not values.keys() - {"period_minutes"}:
            raise TypingError(
                figures.boxes["exposure"], tr("Give at least one figure for the limit.")
            )
        if old is None and any(each.limit.scope == limit.scope for each in record.limits):
            raise TypingError(trader, tr("These orders already have a limit. Change that one."))
        return hudex.SetMemberLimit(limit=limit)

    texts = (
        tr("A limit of the member"),
        tr(
            "It covers all the orders that match the trader, the client and the product. Exposure"
            " counts positions and firm orders. A period begins with its first order. Empty means"
            " no limit."
        ),
        tr("Save"),
    )
    fields = {tr("Trader"): trader, tr("Orders for"): whose, tr("Client id"): client}
    fields = {**fields, tr("Product"): product, **figures.fields}
    return Form(parent, desk, texts, fields, compose, desk.trader)


def supervisors_form(parent: QWidget, desk: Desk, record: hudex.MemberRecord) -> Form:
    boxes = {name: tick(name, name in record.supervisors) for name in _traders(record)}

    def compose() -> hudex.Command:
        return hudex.NameSupervisors(
            traders=tuple(n for n, box in boxes.items() if box.isChecked())
        )

    texts = (
        tr("Supervisors"),
        tr(
            "Only those who are ticked can then change the limits and this list. If you leave"
            " yourself out, you cannot undo it. With nobody ticked, every trader can."
        ),
        tr("Save"),
    )
    fields = {" " * place: box for place, box in enumerate(boxes.values())}
    return Form(parent, desk, texts, fields, compose, desk.trader)
