"""The member's one page: its admission, traders, tests, sanctions and procedures."""

from __future__ import annotations

from collections.abc import Callable, Coroutine, Iterable, Iterator
from functools import partial
from typing import Any

from qtpy.compat import isalive
from qtpy.QtCore import QRect, Qt
from qtpy.QtWidgets import QHBoxLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.side_window import SideWindow
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.procedures import words
from hudex_desktop.ui.procedures.docket import COLUMNS, NUMBER, Docket
from hudex_desktop.ui.widgets.basics import label, say, stack
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import ask

_SANCTIONS = (
    Column("Day", "x" * 15, lambda each: formats.local(each.at).date(), formats.day),
    Column("Sanction", "Restricted trading", lambda each: tr(words.PENALTIES[each.kind])),
)


class StandingWindow(SideWindow):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        member = desk.market.identity.member
        super().__init__(parent, tr("Standing and requests of {member}", member=member))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._desk = desk
        self._examined: tuple[str, ...] = ()
        self.facts, self.bars = label(wrap=True), label(tone="refusal", wrap=True)
        columns = (
            Column("Trader", "x" * 11, lambda each: each.name),
            Column("State", "Deregistered", _registration),
            Column("Class exam", "Passed", lambda e: "✓" if e.name in self._examined else ""),
        )
        self.traders = Table(tr("Traders"), "", columns, lambda each: each.name)
        none = tr("This member has had no sanction.")
        self.sanctions = Table(tr("Sanctions"), none, _SANCTIONS, hint=lambda each: each.reason)
        empty = tr("There has been no request yet, from you or from the exchange.")
        self.docket = Docket(desk, (NUMBER, *COLUMNS), empty, tr("New request"))
        self.docket.told.connect(lambda docket: desk.tasks.start(self._show_member(docket)))
        left, sides = QWidget(), QHBoxLayout()
        parts = label(member, "title"), self.facts, self.bars, self.traders, self.sanctions
        stack(left, *parts).setSpacing(6)
        sides.addWidget(left, 3)
        sides.addWidget(self.docket, 7)
        self.bars.hide()
        self.arrange(sides, resizable=True)
        self.resize(1140, 480)

    def successor(self) -> Callable[[QWidget, Desk], Coroutine[Any, Any, None]]:
        return partial(open_standing, where=self.geometry())

    async def _show_member(self, docket: hudex.Procedures) -> None:
        records = (await self._desk.trader.send(hudex.DescribeMembers())).members
        # It may have been closed meanwhile.
        if not (records and isalive(self)):  # type: ignore[no-untyped-call]
            return
        record, self._examined = records[0], docket.examined
        self.facts.setText("\n".join(_facts(record, docket)))
        say(self.bars, "\n".join(_bars(record, docket)))
        self.traders.show_records(each.user for each in record.traders)
        self.sanctions.show_records(reversed(record.sanctions))


def _registration(user: hudex.User) -> str:
    return tr("Registered") if user.registered else tr("Deregistered")


def _named(segments: Iterable[str]) -> str:
    return ", ".join(map(term, segments))


def _facts(record: hudex.MemberRecord, docket: hudex.Procedures) -> Iterator[str]:
    member = record.member
    if member.segments:
        yield tr("Admitted to: {names}", names=_named(member.segments))
    else:
        yield tr("Not admitted to any segment. Press New request to apply.")
    tested = [e for e in docket.procedures if e.kind == "tests" and e.stage == "approved"]
    if tested:
        day = formats.day(formats.local(tested[-1].steps[-1].at))
        yield tr("Tests last accepted: {day}", day=day)
    else:
        yield tr("No declaration of tests has been accepted here.")
    if member.algo_ids:
        yield tr("Algo ids: {names}", names=", ".join(member.algo_ids))


def _bars(record: hudex.MemberRecord, docket: hudex.Procedures) -> Iterator[str]:
    if grounds := docket.grounds.get(record.member.name):
        yield tr("Suspended: {names}", names=_named(record.suspended))
        yield from (f"– {tr(words.GROUNDS[each])}" for each in grounds)
    if record.restricted:
        yield tr("Restricted: {names}", names=_named(record.restricted_in))


async def open_standing(parent: QWidget, desk: Desk, where: QRect | None = None) -> None:
    for shown in parent.window().findChildren(StandingWindow):
        if shown.isVisible():
            shown.activateWindow()
            return
    window = StandingWindow(parent, desk)
    if where:
        window.setGeometry(where)
    await ask(window, modal=False)
