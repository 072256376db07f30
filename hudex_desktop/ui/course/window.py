"""The instructor's window beside the trading screen. The exchange runs the course without it."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from functools import partial
from typing import Any

from qtpy.QtCore import QRect, Qt
from qtpy.QtWidgets import QTabWidget, QWidget

from hudex_desktop.i18n import N_, tr
from hudex_desktop.ui.course.exam.tab import ExamPage
from hudex_desktop.ui.course.homework.tab import HomeworkPage
from hudex_desktop.ui.course.learners import LearnersPage
from hudex_desktop.ui.course.rounds.instructor.monitor import MonitorPage
from hudex_desktop.ui.course.rounds.instructor.results import ResultsPage
from hudex_desktop.ui.course.rounds.instructor.scenario import ScenarioPage
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.side_window import OperatorWindow
from hudex_desktop.ui.shell.shell import Shell

# Each tab's title, and what makes its page from the shell and the operator's desk.
_TABS: dict[str, Callable[[Shell, Desk], QWidget]] = {
    N_("Class"): LearnersPage,
    N_("Scenario"): ScenarioPage,
    N_("Monitor"): MonitorPage,
    N_("Rounds"): ResultsPage,
    N_("Exam"): ExamPage,
    N_("Homework"): HomeworkPage,
}


class CourseWindow(OperatorWindow):
    def __init__(self, shell: Shell, desk: Desk) -> None:
        super().__init__(shell.window, tr("Course"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._shell, self.tabs = shell, QTabWidget()
        # By their titles in English.
        self.pages = {title: make(shell, desk) for title, make in _TABS.items()}
        for title, page in self.pages.items():
            self.tabs.addTab(page, tr(title))
        self.arrange(self.tabs, resizable=True)
        self.resize(1180, 620)

    def turn_to(self, title: str) -> None:
        if title:
            self.tabs.setCurrentWidget(self.pages[title])

    def successor(self) -> Callable[[QWidget, Desk], Coroutine[Any, Any, None]]:
        title = list(self.pages)[self.tabs.currentIndex()]
        return partial(_reopen, self._shell, title, self.geometry())


async def _reopen(shell: Shell, title: str, where: QRect, _: QWidget, trading: Desk) -> None:
    await open_course(shell, trading, title, where)


async def open_course(
    shell: Shell, trading: Desk, title: str = "", where: QRect | None = None
) -> None:
    await CourseWindow.bring_up(shell.window, trading, partial(CourseWindow, shell), title, where)
