"""A market maker's agreement, its quoting so far, and each day's result (Market Rules II.4)."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.member_panel import MemberPanel
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.market_making.forms import request_form, scheme_form
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours


def _share(found: hudex.Compliance) -> Decimal | None:
    """Rounded down, as the day's result is."""
    due = found.due_seconds
    return Decimal(10_000 * found.quoted_seconds // due) / 100 if due else None


COMPLIANCE = (
    CONTRACT,
    Column("Minutes due", "000", lambda each: each.due_seconds // 60),
    Column("Quoted as agreed, %", "000.00", _share, formats.price),
)
_ASKED = Column("Asked for until", "00:00:00", lambda each: each.requested_until, formats.clock)


def _result(day: hudex.MakerDay) -> str:
    if day.final:
        return tr("Duties kept") if day.kept else tr("Duties failed")
    return tr("Kept so far") if day.kept else tr("Not kept so far")


def _until_final(day: hudex.MakerDay) -> str:
    return "" if day.final else colours().faint


_DAYS = (
    Column("Day", "00 May 0000.", lambda each: each.day, formats.day),
    Column("Segment", "Power", lambda each: each.segment, term),
    Column("Result", "x" * 18, _result, ink=lambda e: colours().good if e.kept else colours().red),
    Column("Worst contract, %", "000.00", lambda each: each.presence_percent, formats.price),
    Column("Traded, MWh", "0,000,000", lambda each: each.traded, formats.whole),
    Column("Fees, EUR", "00,000.00", lambda each: each.fees, formats.money),
    Column("Discount, EUR", "00,000.00", lambda each: each.discount, formats.money, _until_final),
    Column("Penalty, EUR", "00,000.00", lambda each: each.penalty, formats.money, _until_final),
)


def _terms(record: hudex.MemberRecord) -> Iterator[str]:
    agreement, scheme = record.member.agreement, record.maker_scheme
    if agreement is None:
        yield tr(
            "This member has no market maker's agreement. The operator makes one on the console's"
            " Members page: Change…, then Market maker and the agreed contracts."
        )
        return
    yield (
        tr(
            "A quote is a bid and an ask of at least {quantity} MW each, at most {spread}"
            " EUR/MWh apart.",
            quantity=formats.whole(agreement.least_quantity),
            spread=formats.price(agreement.widest_spread),
        )
        + " "
        + (
            tr("It is due when HUDEX asks for it.")
            if scheme and scheme.on_request
            else tr(
                "It is due from {starts} to {ends}.", starts=agreement.starts, ends=agreement.ends
            )
        )
    )
    if scheme is None:
        yield tr("The agreement brings no discount and no penalty.")
        return
    yield tr(
        "Each day, the member must quote every agreed contract for {share}% of that time, and trade"
        " {volume} MWh in them. It then gets {discount}% of those trades' fees back. Otherwise it"
        " pays {penalty} EUR. Each segment is judged apart, at its close.",
        share=scheme.least_presence_percent,
        volume=formats.whole(scheme.least_traded),
        discount=scheme.discount_percent,
        penalty=formats.money(scheme.penalty),
    )


class MakerPanel(MemberPanel):
    def __init__(self, desk: Desk, member: str) -> None:
        super().__init__(desk, member)
        self.terms = label(wrap=True)
        self.contracts = Table(
            tr("Quoting in the latest session"),
            tr("No agreed contract is listed."),
            (*COMPLIANCE, _ASKED),
            lambda each: each.contract,
        )
        self.days = Table(
            tr("Discounts and penalties"),
            tr("No day has been judged."),
            _DAYS,
            lambda each: (each.day, each.segment, each.final),
        )
        self.scheme = button(
            tr("Discount and penalty…"), lambda: self.offer(scheme_form(self, desk, self.record))
        )
        self.request = button(
            tr("Ask for quotes…"), lambda: self.offer(request_form(self, desk, self.record))
        )
        stack(
            self,
            self.terms,
            row(label(self.contracts.accessibleName(), "strong"), None, self.request),
            self.contracts,
            row(label(self.days.accessibleName(), "strong"), None, self.scheme),
            self.days,
        ).setSpacing(6)
        for each in (self.scheme, self.request):
            each.setVisible(desk.market.identity.role == "operator")

    def show_record(self) -> None:
        record, scheme = self.record, self.record.maker_scheme
        self.terms.setText("\n".join(_terms(record)))
        self.contracts.show_records(record.compliance)
        self.days.show_records(reversed(record.maker_days))
        self.scheme.setEnabled(bool(record.member.agreement or scheme))
        self.request.setEnabled(bool(scheme and scheme.on_request and record.compliance))
