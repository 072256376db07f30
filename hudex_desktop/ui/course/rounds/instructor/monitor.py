"""The Monitor tab: how each member of the class is doing, as it happens."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from qtpy.QtWidgets import QAbstractItemView, QLineEdit

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr, translate
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.instructor.controls import RoundControls
from hudex_desktop.ui.course.rounds.instructor.look import look_at
from hudex_desktop.ui.course.rounds.instructor.view import RoundPage
from hudex_desktop.ui.course.rounds.names import names_in, titled
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_LONGEST_MESSAGE = 500


class Watched(NamedTuple):
    title: str
    signs: hudex.Participant
    placing: hudex.Placing | None


def _signs(each: Watched) -> Iterator[str]:
    signs = each.signs
    for is_so, text in (
        (signs.hand_raised_at, tr("HAND UP")),
        (not signs.connected, tr("not connected")),
        (signs.near_call, tr("near a call")),
        (signs.connected and signs.idle, tr("idle")),
        (signs.off_target, tr("off target")),
    ):
        if is_so:
            yield text


def _ink(each: Watched) -> str:
    if each.signs.hand_raised_at or each.signs.near_call:
        return colours().red
    return colours().amber if any(_signs(each)) else colours().good


def _refusal(each: Watched) -> str:
    last = each.signs.last_refusal
    return f"{formats.clock(last.at)}  {translate(last.message, last.wording)}" if last else ""


def _percent(value: int) -> str:
    return f"{value}%"


_COLUMNS = (
    Column("Learner", "Kovács Annamária (KOVACS)", lambda each: each.title),
    Column("Role", "Energiakereskedő", lambda each: each.placing and words.said(each.placing.role)),
    Column(
        "State",
        "HAND UP, idle, off target..",
        lambda each: ", ".join(_signs(each)) or tr("connected"),
        ink=_ink,
    ),
    Column("Done", "0000", lambda each: each.placing and each.placing.done_percent, _percent),
    Column("Margin use", "0000", lambda each: each.signs.margin_percent, _percent),
    Column(
        "Score, EUR",
        "+000,000.00",
        lambda each: each.placing and each.placing.score.total,
        formats.signed_money,
    ),
    Column("Trades", "000", lambda each: each.placing and each.placing.trades),
    Column("Refusals", "000", lambda each: each.placing and each.placing.refusals),
    Column("Last refusal", "x" * 26, _refusal),
)


class MonitorPage(RoundPage):
    def __init__(self, shell: Shell, desk: Desk) -> None:
        super().__init__(desk)
        self._own_member = shell.workspace.desk.market.identity.member if shell.workspace else ""
        self.controls = RoundControls(shell, self)
        self.table = Table(
            tr("Monitor"), tr("Nobody has joined yet."), _COLUMNS, lambda each: each.signs.member
        )
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.refusal = label(wrap=True)
        self.refusal.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.look = button(tr("Orders, positions and task…"), self._look)
        self.lower_hand = button(tr("Lower hand"), self._lower_hand)
        self.message = QLineEdit()
        self.message.setMaxLength(_LONGEST_MESSAGE)
        self.message.setAccessibleName(tr("Private message"))
        self.tell = button(tr("Send"), lambda: desk.tasks.start(self._tell()))
        self.message.returnPressed.connect(self.tell.click)
        self.table.needed_by(self.look, self.message, self.tell)
        self.table.choice_changed.connect(self._show_choice)
        self.table.doubleClicked.connect(lambda *_: self._look())
        actions = row(self.look, self.lower_hand, self.message, self.tell)
        stack(self, self.controls, self.table, self.refusal, actions, margin=8)
        self._show_choice()

    def show_reply(self, reply: hudex.Reply) -> None:
        names = names_in(reply)
        placings = {each.member: each for each in (reply.round.placings if reply.round else ())}
        self.controls.show_round(reply.round)
        self.table.show_records(
            Watched(titled(each.member, names), each, placings.get(each.member))
            for each in (reply.course.participants if reply.course else ())
            if each.member in (*placings, *names)
            or each.hand_raised_at
            or (each.connected and each.member != self._own_member)
        )
        self._show_choice()

    def _show_choice(self) -> None:
        chosen = next(iter(self.table.selected()), None)
        self.lower_hand.setEnabled(bool(chosen and chosen.signs.hand_raised_at))
        self.refusal.setText(_refusal(chosen) if chosen else "")
        self.message.setPlaceholderText(
            tr("A private message to {who}", who=chosen.title)
            if chosen
            else tr("Choose a learner, to send a private message")
        )

    def _look(self) -> None:
        for each in self.table.selected():
            self.desk.tasks.start(look_at(self, self.desk, each.signs.member, each.title))

    def _lower_hand(self) -> None:
        for each in self.table.selected():
            self.desk.tasks.start(self.send(hudex.LowerHand(member=each.signs.member)))

    async def _tell(self) -> None:
        text = self.message.text().strip()
        for each in self.table.selected() if text else ():
            if await self.send(hudex.SendMessage(member=each.signs.member, text=text)):
                self.message.clear()
                self.desk.reported.emit(tr("The message was sent to {who}.", who=each.title))
