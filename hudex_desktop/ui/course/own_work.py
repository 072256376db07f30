"""A learner's homework and class exams. The homework is also shown away from the class."""

from __future__ import annotations

from qtpy.QtCore import QTimer

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.classmate import Classmate
from hudex_desktop.ui.course.homework.words import drill_titles, in_order, progress
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.coach import do_drills
from hudex_desktop.ui.training.exam.result_sheet import passed_or_not, started
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.table import Column, Table

_REFRESH_MILLISECONDS = 1000


def _outcome(exam: hudex.Exam) -> str:
    if not exam.papers:
        return tr("Absent")
    return f"{passed_or_not(bool(exam.papers[0].passed))}: {exam.papers[0].percent}%"


_DRILLS = (
    Column("Drill", "x" * 56, lambda each: each[1]),
    Column("Due", "x" * 14, lambda each: each[2], formats.day),
    Column("State", "x" * 34, lambda each: each[3]),
)
_EXAMS = (
    Column("Exam", "x" * 48, lambda each: each.title),
    Column("Started", "x" * 20, lambda each: each.held_at, started),
    Column("Result", "x" * 36, _outcome),
)


class OwnWork(Dialog):
    def __init__(self, shell: Shell, classmate: Classmate) -> None:
        super().__init__(shell.window, tr("Homework and results"))
        self._shell, self._classmate = shell, classmate
        self.whose = label(tone="faint", wrap=True)
        self.drills = Table(tr("Homework"), tr("No homework is set."), _DRILLS, lambda e: e[0])
        self.exams = Table(
            tr("Class exams"),
            tr("Your marked class exams are listed here while you are in the class's session."),
            _EXAMS,
            lambda each: each.number,
        )
        self.start = button(tr("Start the drill"), self._start, default=True)
        self.review = button(tr("Show the marked paper"), self._review)
        self.drills.doubleClicked.connect(lambda *_: self.start.click())
        self.exams.doubleClicked.connect(lambda *_: self.review.click())
        self.arrange(
            self.whose,
            self.drills,
            row(self.start, None),
            self.exams,
            row(self.review, None, button(tr("Close"), self.reject)),
            resizable=True,
        )
        self.resize(900, 480)
        timer = QTimer(self)
        timer.timeout.connect(self._refresh)
        timer.start(_REFRESH_MILLISECONDS)
        self._refresh()
        for each in (self.drills, self.exams):
            each.choice_changed.connect(self._enable)

    def _refresh(self) -> None:
        homework, classwork = self._classmate.homework, self._classmate.classwork
        handed_in = classwork.learners[0].passed_drills if classwork else None
        lines = []
        for key, title, due in in_order(homework.due):
            state = progress(due, homework.passed.get(key))
            if key in homework.passed and handed_in is not None and key in handed_in:
                state = tr("{state}, handed in", state=progress(due, handed_in[key]))
            lines.append((key, title, due, state))
        self.drills.show_records(lines)
        exams = classwork.exams if classwork else ()
        self.exams.show_records(each for each in exams if each.state == "ended")
        account = self._shell.data_folder.preferences.last_account
        self.whose.setText(
            tr(
                "Drills that you pass on this computer count for {account}. They are handed in"
                " whenever you are in the class's session.",
                account=account,
            )
            if account
            else tr("Join your class's session once, under File > Join a session, to get homework.")
        )
        for each in (self.drills, self.exams):
            each.select_first()
        self._enable()

    def _enable(self) -> None:
        self.start.setEnabled(any(each[0] in drill_titles() for each in self.drills.selected()))
        self.review.setEnabled(any(each.papers for each in self.exams.selected()))

    def _start(self) -> None:
        self._shell.tasks.start(do_drills(self._shell, self.drills.selected()[0][0]))
        self.accept()

    def _review(self) -> None:
        self._shell.tasks.start(self._classmate.show_result(self.exams.selected()[0].number))
        self.accept()
