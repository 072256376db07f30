"""The running round's title and clock, with the buttons that pause, end and project it."""

from __future__ import annotations

from qtpy.QtWidgets import QSizePolicy, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.course.page import CoursePage
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.ending import EndQuestion
from hudex_desktop.ui.course.rounds.instructor.projector import show_projector
from hudex_desktop.ui.operator.controls import OperatorControls
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.tasks import ask


class RoundControls(QWidget):
    def __init__(self, shell: Shell, page: CoursePage) -> None:
        super().__init__()
        self._shell, self._page, self._market = shell, page, page.desk.market
        self.title, self.time = label(tone="title"), label(tone="strong")
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.pause = button(tr("Pause"), self._pause)
        self.end = button(tr("End the round…"), lambda: page.desk.tasks.start(self._end()))
        self.projector = button(tr("Projector…"), lambda: show_projector(shell))
        line = row(self.title, self.time, self.pause, self.end, self.projector)
        line.setStretch(0, 1)
        line.setSpacing(8)
        stack(self, line)

    def show_round(self, round_: hudex.Round | None) -> None:
        clock = self._market.clock
        self.title.setText(words.numbered(round_) if round_ else tr("No round has been played."))
        self.time.setText(words.time_left(round_, clock) if round_ else "")
        self.pause.setText(tr("Pause") if clock.speed else tr("Run"))
        for each in (self.pause, self.end):
            each.setEnabled(round_ is not None and round_.phase != "over")

    def _pause(self) -> None:
        if workspace := self._shell.workspace:
            workspace.part(OperatorControls).pause.trigger()
            self._page.ask_soon()

    async def _end(self) -> None:
        question = EndQuestion(self)
        if await ask(question):
            await self._page.send(hudex.EndRound(counts=question.counts.isChecked()))
