"""The Rounds tab: each round's ranking with the parts of its scores, and the mean places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from msgspec.structs import replace
from qtpy.QtWidgets import QComboBox

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.debrief.window import open_debrief
from hudex_desktop.ui.course.rounds.instructor.view import RoundPage
from hudex_desktop.ui.course.rounds.names import Names, names_in, titled
from hudex_desktop.ui.course.rounds.score import PARTS
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.table import Column, Table

# An announcement has at most 500 characters.
_LONGEST_NOTICE = 450


class Ranked(NamedTuple):
    title: str
    placing: hudex.Placing


class Averaged(NamedTuple):
    place: int
    title: str
    participant: hudex.Participant


_LEARNER = Column("Learner", "Kovács Annamária (KOVACS)", lambda each: each.title)
_RANKING = (
    Column("Role", "Energiakereskedő", lambda each: words.said(each.placing.role)),
    Column("Place", "000", lambda each: each.placing.place),
    _LEARNER,
    Column("Score, EUR", "+000,000.00", attrgetter("placing.score.total"), formats.signed_money),
    *(
        Column(title, "+00,000.00", attrgetter(f"placing.score.{key}"), formats.signed_money)
        for key, title in PARTS.items()
    ),
)
_MEANS = (
    Column("Place", "000", lambda each: each.place),
    _LEARNER,
    Column("Mean place", "00.00", lambda each: each.participant.mean_place, formats.price),
    Column("Rounds", "000", lambda each: each.participant.rounds),
)


class ResultsPage(RoundPage):
    def __init__(self, shell: Shell, desk: Desk) -> None:
        super().__init__(desk)
        # Those that are over, by number.
        self._rounds: dict[int, hudex.Round] = {}
        self._names: Names = {}
        self.choices = QComboBox()
        self.choices.setAccessibleName(tr("Round"))
        self.choices.addItem(tr("Mean places over all rounds"), 0)
        empty = tr("No round has been played to its end.")
        self.ranking = Table(tr("Ranking"), empty, _RANKING, lambda each: each.placing.member)
        self.means = Table(tr("Mean places"), empty, _MEANS, lambda each: each.participant.member)
        self.debrief = button(tr("Debrief…"), self._debrief)
        self.announce = button(tr("Announce the ranking"), lambda: desk.tasks.start(self._tell()))
        self.export = button(tr("Export the ranking…"), lambda: self._table().export())
        self.note = label(tone="faint", wrap=True)
        self.choices.currentIndexChanged.connect(lambda *_: self._show_choice())
        self.ranking.doubleClicked.connect(lambda *_: self.debrief.click())
        top = row(self.choices, self.debrief, self.announce, self.export)
        top.setStretch(0, 1)
        stack(self, top, self.ranking, self.means, self.note, margin=8)
        self._show_choice()

    async def fetch(self) -> hudex.Reply:
        """Every round's placings are asked for only when another has ended."""
        reply = await super().fetch()
        ended = reply.round.number - (reply.round.phase != "over") if reply.round else 0
        if ended == len(self._rounds):
            return reply
        course = (await self.desk.operator.send(hudex.DescribeCourse())).course
        return replace(reply, course=course)

    def show_reply(self, reply: hudex.Reply) -> None:
        self._names = names_in(reply)
        if not (course := reply.course):
            return
        for each in course.rounds:
            if each.phase == "over" and each.number not in self._rounds:
                self._rounds[each.number] = each
                note = "" if each.counts else f" ({tr('not counted')})"
                self.choices.insertItem(1, words.numbered(each) + note, each.number)
                self.choices.setCurrentIndex(1)
        self.means.show_records(_averaged(course.participants, self._names))
        self._show_choice()

    def _chosen(self) -> hudex.Round | None:
        return self._rounds.get(self.choices.currentData())

    def _table(self) -> Table:
        return self.ranking if self._chosen() else self.means

    def _show_choice(self) -> None:
        round_ = self._chosen()
        self.ranking.show_records(
            Ranked(titled(each.member, self._names), each)
            for each in (round_.placings if round_ else ())
        )
        self.ranking.setVisible(round_ is not None)
        self.means.setVisible(round_ is None)
        self.debrief.setEnabled(bool(round_ and round_.has_debrief))
        self.announce.setEnabled(any(self._places()))
        self.export.setEnabled(bool(self._table().records))
        self.note.setText(
            tr("Members are placed within their role. Robots and the absent have no place.")
            if round_
            else tr("Each place is first stretched to the size of the class. Lower is better.")
        )

    def _debrief(self) -> None:
        member = next((each.placing.member for each in self.ranking.selected()), "")
        number, desk = self.choices.currentData(), self.desk
        desk.tasks.start(open_debrief(self, desk, desk.operator, number, member))

    def _places(self) -> Iterator[str]:
        """By the members' names, since the whole exchange hears an announcement."""
        if round_ := self._chosen():
            for each in round_.placings:
                score = formats.signed_money(each.score.total)
                if each.place:
                    yield f"{words.said(each.role)} {each.place}. {each.member} {score} EUR"
        else:
            for place, _, each in self.means.records:
                yield f"{place}. {each.member} ({formats.price(each.mean_place)})"

    async def _tell(self) -> None:
        round_ = self._chosen()
        notices = [(words.said(round_.title) if round_ else tr("Mean places")) + ":"]
        for each in self._places():
            if len(notices[-1]) + len(each) > _LONGEST_NOTICE:
                notices.append("")
            notices[-1] += f" {each};"
        # The last first, so that the winners end up at the top of everyone's list.
        for text in reversed(notices):
            if not await self.send(hudex.Announce(text=text.strip(" ;"))):
                return
        self.desk.reported.emit(tr("The ranking was announced."))


def _averaged(everyone: Sequence[hudex.Participant], names: Names) -> Iterator[Averaged]:
    placed = sorted((e for e in everyone if e.mean_place), key=attrgetter("mean_place"))
    means = [each.mean_place for each in placed]
    for each in placed:
        yield Averaged(means.index(each.mean_place) + 1, titled(each.member, names), each)
