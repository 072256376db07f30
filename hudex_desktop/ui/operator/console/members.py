"""The console's page for members, their traders, their agreements and their sanctions."""

from __future__ import annotations

from qtpy.QtWidgets import QGridLayout

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.market_making.feature import show_market_making
from hudex_desktop.ui.market_making.panel import COMPLIANCE
from hudex_desktop.ui.operator.console.member_forms import (
    edit_member,
    edit_user,
    front_ends,
    throttle_member,
)
from hudex_desktop.ui.procedures.form import open_form
from hudex_desktop.ui.procedures.words import PENALTIES
from hudex_desktop.ui.widgets.basics import button, footer
from hudex_desktop.ui.widgets.table import Column, Table


def _standing(record: hudex.MemberRecord) -> str:
    if record.suspended:
        return tr("Suspended: {names}", names=", ".join(map(term, record.suspended)))
    if record.restricted:
        return tr("Restricted: {names}", names=", ".join(map(term, record.restricted_in)))
    if record.throttle:
        return tr("Throttled to {limit} a second", limit=record.throttle)
    return tr("Market maker") if record.member.market_maker else ""


def presence(trader: hudex.TraderRecord) -> str:
    return (
        tr("Logged in")
        if trader.logged_in
        else tr("Registered")
        if trader.user.registered
        else tr("Deregistered")
    )


_MEMBERS = (
    Column("Member", "SIM-PRODUCER.", lambda each: each.member.name),
    Column("Admitted to", "x" * 14, lambda each: ", ".join(map(term, each.member.segments))),
    Column("Standing", "x" * 24, _standing),
)
_TRADERS = (
    Column("Trader", "sim-producer", lambda each: each.user.name),
    Column("Front end", "HUDEX Client", lambda each: front_ends()[each.user.front_end]),
    Column("Short code", "X" * 14, lambda each: each.user.code),
    Column("State", "x" * 14, presence),
)
_SANCTIONS = (
    Column("Time", "00 May 00:00.", lambda each: each.at, formats.to_the_minute),
    Column("Sanction", "Restricted trading", lambda each: tr(PENALTIES[each.kind])),
    Column("Segment", "Power", lambda each: term(each.segment) if each.segment else ""),
    Column("Fine, HUF", "0,000,000", lambda each: each.fine_huf or None, formats.whole),
    Column("Reason", "x" * 14, lambda each: each.reason),
)


class MembersPage(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeMembers(), hudex.Balance, hudex.Clock, hudex.Notice)
        self.members = Table(tr("Members"), "", _MEMBERS, lambda each: each.member.name)
        self.traders = Table(
            tr("Traders"),
            tr("This member has no traders yet."),
            _TRADERS,
            lambda each: each.user.name,
        )
        self.compliance = Table(
            tr("Market making"),
            tr("This member has no market maker's agreement."),
            COMPLIANCE,
            lambda each: each.contract,
        )
        self.sanctions = Table(tr("Sanctions"), tr("This member has had no sanction."), _SANCTIONS)
        self.buttons = {
            "new": button(tr("New…"), lambda: edit_member(self, desk, hudex.Member(""))),
            "edit": button(tr("Change…"), lambda: edit_member(self, desk, self._chosen().member)),
            "suspend": button(tr("Suspend…"), lambda: self._open("suspension")),
            "reinstate": button(tr("Reinstate"), lambda: desk.tasks.start(self._reinstate())),
            "sanction": button(tr("Sanction…"), lambda: self._open("sanction")),
        }
        self.new_trader = button(
            tr("New trader…"), lambda: self._edit_trader(hudex.User("", self._chosen().member.name))
        )
        self.edit_trader = button(
            tr("Change…"),
            lambda: self._edit_trader((self.traders.selected() or self.traders.records)[0].user),
        )
        self.throttle = button(tr("Throttle…"), lambda: throttle_member(self, desk, self._chosen()))
        self.making = button(
            tr("Market making…"), lambda: show_market_making(self, desk, self._chosen().member.name)
        )
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.members, 0, 0, 4, 1)
        grid.addLayout(footer(*self.buttons.values(), self.throttle, None), 4, 0)
        grid.addWidget(self.traders, 0, 1)
        grid.addLayout(footer(self.new_trader, self.edit_trader, None, self.making), 1, 1)
        grid.addWidget(self.compliance, 2, 1)
        grid.addWidget(self.sanctions, 3, 1, 2, 1)
        self.members.selectionModel().selectionChanged.connect(self._show_chosen)

    def show_reply(self, reply: hudex.Reply) -> None:
        self._names = {trader.user.name for each in reply.members for trader in each.traders}
        self.members.show_records(reply.members)
        self.members.select_first()
        self._show_chosen()

    def _chosen(self) -> hudex.MemberRecord:
        chosen: hudex.MemberRecord = (self.members.selected() or self.members.records)[0]
        return chosen

    def _show_chosen(self, *_: object) -> None:
        if not self.members.records:
            return
        chosen = self._chosen()
        self.traders.show_records(chosen.traders)
        self.compliance.show_records(chosen.compliance)
        self.sanctions.show_records(reversed(chosen.sanctions))
        for each in (self.buttons["edit"], self.new_trader):
            each.setEnabled(not chosen.member.simulated)
        self.edit_trader.setEnabled(bool(chosen.traders) and not chosen.member.simulated)
        self.buttons["reinstate"].setEnabled(bool(chosen.suspended) or chosen.restricted)

    def _edit_trader(self, user: hudex.User) -> None:
        edit_user(self, self.desk, user, self._names)

    def _open(self, kind: str) -> None:
        open_form(self, self.desk, kind, subject=self._chosen().member.name)

    async def _reinstate(self) -> None:
        """A suspension ends ground by ground, so it asks which one has gone."""
        member, operator = self._chosen().member.name, self.desk.operator
        docket = (await operator.send(hudex.DescribeProcedures())).procedures
        for each in docket.procedures if docket else ():
            if (each.kind, each.member) == ("suspension", member) and "lift" in each.actions:
                open_form(self, self.desk, each.kind, each, "lift")
                return
        send_or_explain(self, self.desk, operator, hudex.ReinstateMember(member=member))
