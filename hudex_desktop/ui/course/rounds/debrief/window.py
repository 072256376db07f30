"""The debrief's window: a learner's own rounds, or for the instructor anyone's and the class's."""

from __future__ import annotations

from collections.abc import Sequence

from qtpy.compat import isalive
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QSplitter, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.debrief import report
from hudex_desktop.ui.course.rounds.debrief.chart import RoundChart, contracts_in
from hudex_desktop.ui.course.rounds.debrief.paper import save_debrief
from hudex_desktop.ui.course.rounds.names import Names, names_in, titled
from hudex_desktop.ui.course.rounds.text import Reader, Text
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.words import contract_title
from hudex_desktop.ui.widgets.basics import button, row
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.tasks import ask


class DebriefWindow(Dialog):
    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        client: hudex.Client,
        rounds: Sequence[hudex.Round],
        names: Names,
    ) -> None:
        super().__init__(parent, tr("Debrief"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.round: hudex.Round | None = None
        self._tasks, self._client, self._names = desk.tasks, client, names
        self._rounds = {each.number: each for each in rounds}
        self.rounds, self.members, self.contracts = (
            _box(each) for each in (tr("Round"), tr("Learner"), tr("Contract"))
        )
        for each in reversed(rounds):
            self.rounds.addItem(words.numbered(each), each.number)
        self.chart, self.text = RoundChart(desk.tasks), Reader(tr("Debrief"))
        self.chart.names = names
        self.save = button(tr("Save as PDF…"), lambda: desk.tasks.start(self._save()))
        self.rounds.activated.connect(lambda *_: self._turn_to_choice())
        self.members.activated.connect(lambda *_: self._turn_to_choice())
        self.contracts.activated.connect(lambda *_: self._draw())
        halves = QSplitter()
        halves.addWidget(self.chart)
        halves.addWidget(self.text)
        halves.setSizes([600, 600])
        close = button(tr("Close"), self.reject)
        top = row(self.rounds, self.members, self.contracts, None, self.save, close)
        self.arrange(top, halves, resizable=True)
        self.members.setVisible(client.market.identity.role == "operator")
        self.resize(1240, 640)

    def turn_to(self, number: int, member: str) -> None:
        """Without a member, the instructor gets the whole class. An unknown round is the latest."""
        self.rounds.setCurrentIndex(max(self.rounds.findData(number), 0))
        self.members.clear()
        self.members.addItem(tr("The whole class"), "")
        for each in self._rounds[self.rounds.currentData()].placings:
            self.members.addItem(titled(each.member, self._names), each.member)
        self.members.setCurrentIndex(max(self.members.findData(member), 0))
        self._tasks.start(self._load(self.rounds.currentData(), self.members.currentData()))

    def _turn_to_choice(self) -> None:
        self.turn_to(self.rounds.currentData(), self.members.currentData())

    async def _load(self, number: int, member: str) -> None:
        query = hudex.DescribeRound(number=number, member=member or None, debrief=True)
        round_ = (await self._client.send(query)).round
        if not (round_ and round_.debrief and isalive(self)):  # type: ignore[no-untyped-call]
            return
        self.round, text = round_, Text()
        text.title(report.heading(round_, self._names))
        report.write_verdict(text, round_, round_.debrief)
        report.write_findings(text, round_, round_.debrief, self._names)
        self.text.show_text(text)
        self.contracts.clear()
        for each in contracts_in(round_.debrief):
            self.contracts.addItem(contract_title(each), each)
        self._draw()

    def _draw(self) -> None:
        if self.round:
            self.chart.show_round(self.round, self.contracts.currentData() or "")

    async def _save(self) -> None:
        if not ((round_ := self.round) and round_.debrief):
            return
        who = f" {round_.placings[0].member}" if round_.task else ""
        name = f"{tr('Debrief')} {round_.number}{who}.pdf"
        try:
            if path := await choose_file(self, tr("Debrief"), "PDF (*.pdf)", name):
                save_debrief(path, round_, round_.debrief, self._names)
        except OSError as error:
            Message(self, tr("Nothing was saved"), translate(error)).present()


def _box(name: str) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setMaximumWidth(box.fontMetrics().averageCharWidth() * 55)
    return box


async def open_debrief(
    parent: QWidget, desk: Desk, client: hudex.Client, number: int = 0, member: str = ""
) -> None:
    course = (await client.send(hudex.DescribeCourse())).course
    rounds = [e for e in (course.rounds if course else ()) if e.phase == "over" and e.has_debrief]
    if not rounds:
        text = tr("You have played no round to its end on this exchange.")
        await ask(Message(parent, tr("Debrief"), text))
        return
    names = names_in(await client.send(hudex.DescribeClasswork()))
    window = DebriefWindow(parent, desk, client, rounds, names)
    window.turn_to(number, member)
    await ask(window, modal=False)
