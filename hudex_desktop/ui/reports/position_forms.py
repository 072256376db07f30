"""The changes that a member can make to its position report. Each is a whole amendment."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from typing import Callable

from msgspec.structs import replace
from qtpy.QtWidgets import QComboBox, QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import local_number, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form, contract_choice
from hudex_desktop.ui.desk.words import terms
from hudex_desktop.ui.widgets.basics import tick
from hudex_desktop.ui.widgets.fields import NumberBox, TypingError, choice, read_box, read_quantity

# The report as it stands when the form is sent, since a colleague may have changed it.
Latest = Callable[[], hudex.PositionReport]


def venues() -> dict[str, str]:
    """Those off the exchange."""
    return {
        hudex.PositionLine.EQUIVALENT_OTC: tr("XXXX (equivalent OTC)"),
        hudex.PositionLine.OFF_EXCHANGE: tr("XOFF (listed, off exchange)"),
    }


def changed(
    report: hudex.PositionReport, changes: Iterable[hudex.PositionLine]
) -> hudex.AmendPositionReport:
    """Each change is added to the line of its holder, contract, purpose and venue."""
    totals: dict[hudex.PositionLine, Decimal] = {}
    for line in (*report.lines, *changes):
        totals[key_of(line)] = totals.get(key_of(line), 0) + line.quantity
    lines = tuple(replace(key, quantity=total) for key, total in totals.items() if total)
    return hudex.AmendPositionReport(day=report.day, lines=lines)


def key_of(line: hudex.PositionLine) -> hudex.PositionLine:
    return replace(line, quantity=Decimal(0))


def undone(line: hudex.PositionLine) -> hudex.PositionLine:
    return replace(line, quantity=-line.quantity)


def move_form(parent: QWidget, desk: Desk, latest: Latest, line: hudex.PositionLine) -> Form:
    holder = _holder_choice(latest(), line.holder)
    reducing, box = tick(tr("Risk reducing"), not line.risk_reducing), NumberBox(Decimal(1), "MW")
    most = int(abs(line.quantity))
    box.show_text(str(most))

    def compose() -> hudex.Command:
        quantity = read_quantity(box)
        if not 1 <= quantity <= most:
            raise TypingError(box, tr("Move from 1 to {most} MW.", most=most))
        part = replace(line, quantity=Decimal(quantity).copy_sign(line.quantity))
        moved = replace(part, holder=holder.currentText().strip())
        return changed(latest(), (undone(part), replace(moved, risk_reducing=reducing.isChecked())))

    explanation = tr(
        "Move all or part of {contract} to another purpose or holder. The member's total stays"
        " as it is.",
        contract=line.contract,
    )
    texts = tr("Move a position"), explanation, _verb(latest())
    fields = {"MW": box, tr("Holder"): holder, "": reducing}
    return Form(parent, desk, texts, fields, compose, desk.trader)


def otc_form(
    parent: QWidget, desk: Desk, latest: Latest, line: hudex.PositionLine | None = None
) -> Form:
    holder = _holder_choice(latest(), line.holder if line else latest().entity)
    contract = contract_choice(desk.market, "")
    # A contract in delivery is no longer listed.
    contract.setEditable(True)
    side = choice(terms("buy", "sell"), "sell" if line and line.quantity < 0 else "buy")
    box, venue = NumberBox(Decimal(1), "MW"), choice(venues(), line.venue if line else "")
    reducing = tick(tr("Risk reducing"), bool(line and line.risk_reducing))
    if line:
        contract.setCurrentText(line.contract)
        box.show_text(local_number(f"{abs(line.quantity):f}"))

    def compose() -> hudex.Command:
        quantity = read_box(box, "amount")
        # One that came in MWh may have more decimals.
        is_as_it_was = line is not None and quantity == abs(line.quantity)
        if quantity <= 0 or (int(quantity.as_tuple().exponent) < -2 and not is_as_it_was):
            raise TypingError(box, tr("Type the MW as a number, such as 5 or 2.5."))
        new = hudex.PositionLine(
            holder.currentText().strip(),
            contract.currentText().strip(),
            quantity if side.currentData() == "buy" else -quantity,
            reducing.isChecked(),
            venue.currentData(),
        )
        old = [each for each in latest().lines if line and key_of(each) == key_of(line)]
        return changed(latest(), (*map(undone, old), new))

    texts = (
        tr("OTC position"),
        tr("A position that is not cleared here, in a listed contract or in an equivalent one."),
        _verb(latest()),
    )
    fields = {tr("Holder"): holder, tr("Contract"): contract, tr("Side"): side, "MW": box}
    return Form(
        parent, desk, texts, {**fields, tr("Venue"): venue, "": reducing}, compose, desk.trader
    )


def holder_form(parent: QWidget, desk: Desk, latest: Latest, holder: hudex.PositionHolder) -> Form:
    boxes = {
        tr("Email"): QLineEdit(holder.email),
        tr("Ultimate parent"): QLineEdit(holder.parent),
        tr("Parent's email"): QLineEdit(holder.parent_email),
    }
    fund = tick(tr("Independent fund"), holder.independent_fund)

    def compose() -> hudex.Command:
        email, parent_id, parent_email = (each.text().strip() for each in boxes.values())
        new = hudex.PositionHolder(holder.id, email, parent_id, parent_email, fund.isChecked())
        return hudex.AmendPositionReport(day=latest().day, lines=latest().lines, holders=(new,))

    explanation = tr("The parent is an LEI or a short code. Later drafts remember these details.")
    texts = holder.id, explanation, _verb(latest())
    return Form(parent, desk, texts, {**boxes, "": fund}, compose, desk.trader)


def _verb(report: hudex.PositionReport) -> str:
    return tr("Amend") if report.state in ("draft", "amended") else tr("Send a correction")


def _holder_choice(report: hudex.PositionReport, chosen: str) -> QComboBox:
    box = choice(list(dict.fromkeys([report.entity, *(e.id for e in report.holders)])), chosen)
    box.setEditable(True)
    return box
