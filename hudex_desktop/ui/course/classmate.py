"""A learner's side of exams and homework. It outlives screens, so that no answer is lost."""

from __future__ import annotations

import asyncio
from contextlib import suppress
from typing import TYPE_CHECKING

from qtpy.QtCore import QObject, QTimer, Signal

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.progress import Homework, Progress
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.shell.shell import Shell

if TYPE_CHECKING:
    # Every start would wait for the exam's modules, which read the Hungarian catalogue.
    from hudex_desktop.training.classwork.paper import ClassPaper

_CHECK_MILLISECONDS = 2000
_NOTICES = ("exam_started", "exam_ended", "exam_discarded", "homework_set")


class Classmate(QObject):
    changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._shell, self._progress = shell, Progress(shell.data_folder.root)
        self.classwork: hudex.Classwork | None = None
        self.paper: ClassPaper | None = None
        self._desk: Desk | None = None
        self._user, self._lock = "", asyncio.Lock()
        self._is_due = self._is_stale = False
        timer = QTimer(self)
        timer.timeout.connect(self._check)
        timer.start(_CHECK_MILLISECONDS)

    @property
    def homework(self) -> Homework:
        return self._progress.homework(self._shell.data_folder.preferences.last_account)

    def attend(self, desk: Desk | None) -> None:
        """None while the screen is not that of a trader in someone's session."""
        self._desk, self._is_due = desk, False
        user = desk.market.identity.user if desk else self._user
        if user != self._user:
            self._leave_paper()
        self._user, self.classwork = user, None
        if desk:
            desk.changed.connect(self._follow)
            self._catch_up_soon(ask=True)

    def show_paper(self) -> None:
        from hudex_desktop.ui.course.exam.pages import show_paper

        if self.paper:
            show_paper(self._shell, self.paper, self._catch_up_soon)

    async def show_result(self, number: int, written: ClassPaper | None = None) -> None:
        from hudex_desktop.training.classwork.paper import describe_exam
        from hudex_desktop.ui.course.exam.pages import show_marked

        if (desk := self._desk) and (classwork := self.classwork):
            exam = await describe_exam(desk.trader, number)
            if exam and exam.papers:
                learner, rules = classwork.learners[0], desk.market.status.rules
                lost = written.lost_answers(exam) if written else 0
                show_marked(self._shell, exam, learner, rules, lost)

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Reset) or any(each.kind in _NOTICES for each in frame.notices):
            self._catch_up_soon(ask=True)

    def _check(self) -> None:
        if self.paper or self._is_stale or self._new_passes():
            self._catch_up_soon(ask=True)
        self._close_the_books()

    def _close_the_books(self) -> None:
        """The manual and the exam window's other pages answer the program's own questions."""
        paper = self.paper if self._desk else None
        self._shell.guides.action.setEnabled(paper is None)
        if paper:
            from hudex_desktop.ui.training.exam.window import window_of

            self._shell.guides.discard()
            window = window_of(self._shell)
            if window and getattr(window.page, "paper", None) is not paper:
                self.show_paper()

    def _new_passes(self) -> bool:
        if not (self.classwork and self.classwork.homework):
            return False
        passed = self._progress.homework(self._user).passed.keys() & self.classwork.homework
        return not passed <= self.classwork.learners[0].passed_drills.keys()

    def _catch_up_soon(self, *, ask: bool = False) -> None:
        self._is_stale |= ask
        if (desk := self._desk) and desk.trader.connected and not self._is_due:
            self._is_due = True
            desk.tasks.start(self._catch_up(desk.trader))

    async def _catch_up(self, client: hudex.Client) -> None:
        async with self._lock:
            self._is_due = False
            # A paper that is left from another exchange must not be sent to this one.
            if self.paper and self.classwork:
                await self.paper.send(client)
            if self._is_stale:
                await self._ask(client)

    async def _ask(self, client: hudex.Client) -> None:
        self._is_stale = False
        try:
            # The first release's server refuses the query.
            if classwork := (await client.send(hudex.DescribeClasswork())).classwork:
                self.classwork = classwork
                await self._follow_exam(client, classwork)
                await self._follow_homework(client, classwork)
        except BaseException:
            self._is_stale = True
            raise
        self.changed.emit()

    async def _follow_exam(self, client: hudex.Client, classwork: hudex.Classwork) -> None:
        if paper := self.paper:
            exam = next(filter(paper.is_of, classwork.exams), None)
            if exam is None:
                self._leave_paper()
            elif exam.state == "ended":
                await self.show_result(exam.number, paper)
                self.paper = None
            else:
                paper.follow(exam)
        if not self.paper and classwork.open_exam:
            from hudex_desktop.training.classwork.paper import ClassPaper

            self.paper = await ClassPaper.open(client, classwork.open_exam.number)
            self.show_paper()

    async def _follow_homework(self, client: hudex.Client, classwork: hudex.Classwork) -> None:
        own, known = self._progress.homework(self._user), classwork.learners[0].passed_drills
        if own.due != classwork.homework or not known.keys() <= own.passed.keys():
            # It is only a copy for working at home.
            with suppress(OSError):
                self._progress.keep_homework(self._user, classwork.homework, known)
        if self._new_passes():
            passed = {key: day for key, day in own.passed.items() if key in classwork.homework}
            if (await client.send(hudex.HandInDrills(passed=passed))).ok:
                known.update(passed)

    def _leave_paper(self) -> None:
        paper, self.paper = self.paper, None
        if paper:
            from hudex_desktop.ui.training.exam.window import window_of

            window = window_of(self._shell)
            if window and getattr(window.page, "paper", None) is paper:
                window.close()
