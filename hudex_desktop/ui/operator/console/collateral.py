"""The console's page on which the operator stands in for the clearing houses."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form, contract_choice
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.risk.clearing_house import ask_close_out, ask_deposit
from hudex_desktop.ui.risk.why import explain_margin
from hudex_desktop.ui.widgets.basics import button, footer, label, stack, tick
from hudex_desktop.ui.widgets.fields import NumberBox, choice, read_price
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_FAULTS = {
    "missed_call": N_("In default"),
    "excluded": N_("Excluded from clearing"),
    "clearing_member": N_("Its clearing member has failed"),
}


def _standing(balance: hudex.Balance) -> str:
    if balance.closing_out:
        return tr("Being closed out")
    if balance.fault:
        return tr(_FAULTS[balance.fault])
    return tr("No account") if balance.collateral is None else ""


def _free(balance: hudex.Balance) -> Decimal | None:
    return (
        None if balance.collateral is None else balance.collateral - (balance.initial_margin or 0)
    )


def _ink(balance: hudex.Balance) -> str:
    return colours().red if (_free(balance) or 0) < 0 else ""


_COLUMNS = (
    Column("Member", "SIM-PRODUCER.", lambda each: each.member),
    Column("Collateral", "00,000,000.00", lambda each: each.collateral, formats.money),
    Column("Initial margin", "00,000,000.00", lambda each: each.initial_margin, formats.money),
    Column("Free", "-00,000,000.00", _free, formats.money, _ink),
    Column("Margin call", "00,000,000.00", lambda each: each.call or None, formats.money, _ink),
    Column("Due", "00 May 00:00.", lambda each: each.call_due, formats.to_the_minute),
    Column("Clears through", "SIM-PRODUCER.", lambda each: each.clearing_member),
    Column(
        "Standing",
        "Its clearing member has failed",
        _standing,
        ink=lambda each: colours().red if each.fault else "",
    ),
)


class CollateralPage(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        first = next(iter(desk.market.identity.members), None)
        super().__init__(desk, hudex.DescribeMargin(member=first), hudex.Balance)
        self.table = Table(
            tr("Collateral"), tr("This server knows no collateral."), _COLUMNS, lambda e: e.member
        )
        self.buttons = {
            "deposit": button(
                tr("Deposit…"), lambda: ask_deposit(self, desk, self._chosen().member)
            ),
            "why": button(
                tr("Why this margin?"), lambda: explain_margin(self, desk, self._chosen().member)
            ),
            "clearing": button(tr("Clearing member…"), self._arrange),
            "close_out": button(
                tr("Close out…"), lambda: ask_close_out(self, desk, self._chosen().member)
            ),
        }
        self.table.needed_by(*self.buttons.values())
        self.parameter = button(tr("Set a parameter…"), self._set_parameter)
        self.credit = button(tr("Set a credit…"), self._set_credit)
        self.figures = label(tone="faint", wrap=True)
        self.figures.setContentsMargins(8, 4, 8, 0)
        stack(
            self,
            self.table,
            self.figures,
            footer(*self.buttons.values(), None, self.parameter, self.credit),
        )

    def show_reply(self, reply: hudex.Reply) -> None:
        market = self.desk.market
        balances = (market.balance(member=each) for each in market.identity.members)
        self.table.show_records(each for each in balances if each.initial_margin is not None)
        self.table.select_first()
        given = {**reply.margin.parameters, **reply.margin.credits} if reply.margin else {}
        figures = "; ".join(
            f"{key}: {formats.price(each)}" for key, each in list(given.items())[:30]
        )
        self.figures.setText(
            tr("Set by the operator: {figures}", figures=figures)
            if given
            else tr(
                "Margin parameters and credits are computed from the rulebook's invented figures."
            )
        )

    def _chosen(self) -> hudex.Balance:
        chosen: hudex.Balance = self.table.selected()[0]
        return chosen

    def _arrange(self) -> None:
        chosen = self._chosen()
        others = {
            e.member: e.member
            for e in self.table.records
            if e is not chosen and not e.clearing_member
        }
        clearer = choice(
            {"": tr("Itself, as a clearing member"), **others}, chosen.clearing_member or ""
        )
        excluded = tick(tr("It is excluded from clearing"), chosen.excluded)
        text = tr(
            "In power, a non-clearing member trades through a clearing member. If that one is"
            " excluded or misses a margin call, its non-clearing members are suspended with it."
        )
        Form(
            self,
            self.desk,
            (tr("Clearing of {member}", member=chosen.member), text, tr("Save")),
            {tr("Clears through"): clearer, "": excluded},
            lambda: hudex.ArrangeClearing(
                member=chosen.member,
                clearing_member=clearer.currentData() or None,
                excluded=excluded.isChecked(),
            ),
        ).present()

    def _set_parameter(self) -> None:
        contract, value = (
            contract_choice(self.desk.market, ""),
            NumberBox(Decimal("0.01"), tr("Parameter")),
        )
        self._set(
            tr("Margin parameter"),
            {tr("Contract"): contract, "EUR/MWh": value},
            lambda: hudex.SetMargin(parameters={contract.currentData(): _figure(value)}),
        )

    def _set_credit(self) -> None:
        one, other = (contract_choice(self.desk.market, "") for _ in range(2))
        value = NumberBox(Decimal("0.01"), tr("Credit"))
        self._set(
            tr("Credit between two contracts"),
            {tr("Contract"): one, tr("Against"): other, tr("Credit, from 0 to 1"): value},
            lambda: hudex.SetMargin(
                credits=((one.currentData(), other.currentData(), _figure(value)),)
            ),
        )

    def _set(
        self, title: str, fields: dict[str, QWidget], compose: Callable[[], hudex.Command]
    ) -> None:
        text = tr(
            "It stands until you clear it. Leave the figure empty to go back to the computed one."
        )
        Form(self, self.desk, (title, text, tr("Save")), fields, compose).present()


def _figure(box: NumberBox) -> Decimal | None:
    return read_price(box) if box.text().strip() else None
