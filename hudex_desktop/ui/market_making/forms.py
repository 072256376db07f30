"""The operator's forms for a market maker's discount and penalty, and for asking it to quote."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, tr
from hudex_desktop.i18n.numbers import Kind
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.widgets.fields import Figures, NumberBox, choice, read_quantity

_FIGURES: Mapping[str, tuple[str, Kind]] = {
    "least_presence_percent": (N_("Least time quoted, %"), "whole"),
    "least_traded": (N_("Least traded in a day, MWh"), "whole"),
    "discount_percent": (N_("Discount on trade fees, %"), "whole"),
    "penalty": (N_("Penalty for a failed day, EUR"), "amount"),
}


def scheme_form(parent: QWidget, desk: Desk, record: hudex.MemberRecord) -> Form:
    member, scheme = record.member.name, record.maker_scheme or hudex.MakerScheme()
    duties = {
        "continuous": tr("Throughout the agreed hours"),
        "request": tr("When HUDEX asks"),
        "none": tr("Not judged"),
    }
    duty = choice(duties, "request" if scheme.on_request else "continuous")
    figures = Figures(_FIGURES, scheme)

    def follow_duty(*_: object) -> None:
        for box in figures.boxes.values():
            box.setEnabled(duty.currentData() != "none")

    def compose() -> hudex.Command:
        if duty.currentData() == "none":
            return hudex.SetMakerScheme(member=member)
        values = {"least_presence_percent": 0, **figures.read()}
        chosen = hudex.MakerScheme(on_request=duty.currentData() == "request", **values)
        return hudex.SetMakerScheme(member=member, scheme=chosen)

    duty.currentIndexChanged.connect(follow_duty)
    texts = (
        tr("Discount and penalty"),
        tr(
            "Each segment is judged at its close. The discount is earned only by keeping both"
            " duties, and the penalty is paid for failing either. Empty means 0."
        ),
        tr("Save"),
    )
    return Form(parent, desk, texts, {tr("Duty to quote"): duty, **figures.fields}, compose)


def request_form(parent: QWidget, desk: Desk, record: hudex.MemberRecord) -> Form:
    contract = choice([each.contract for each in record.compliance])
    minutes = NumberBox(Decimal(5), tr("Minutes"))
    minutes.show_text("15")

    def compose() -> hudex.Command:
        return hudex.RequestQuotes(
            member=record.member.name,
            contract=contract.currentData(),
            minutes=read_quantity(minutes),
        )

    texts = (
        tr("Ask for quotes"),
        tr("The member is told at once, and its duty begins now."),
        tr("Ask for quotes"),
    )
    return Form(parent, desk, texts, {tr("Contract"): contract, tr("Minutes"): minutes}, compose)
