"""The exam window: four tabs at home, and one page at a time while questions are asked."""

from __future__ import annotations

import asyncio
from collections.abc import Coroutine
from contextlib import suppress
from functools import partial
from random import Random
from typing import TYPE_CHECKING, Any

from qtpy.QtCore import QEvent, Qt
from qtpy.QtGui import QCloseEvent
from qtpy.QtWidgets import QStackedWidget, QTabWidget, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import language, tr, translate
from hudex_desktop.training.exam import papers
from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.training.exam.figures import default_rules
from hudex_desktop.training.exam.progress import Progress
from hudex_desktop.ui.exam.guide import GuidePage
from hudex_desktop.ui.exam.learners import LearnerBar
from hudex_desktop.ui.exam.menu import WINDOW_NAME
from hudex_desktop.ui.exam.overview import OverviewPage
from hudex_desktop.ui.exam.own_files import OwnFilesPage
from hudex_desktop.ui.exam.parts import MARGIN, Page, disclaimer, learner_title, topic_title
from hudex_desktop.ui.exam.practice import PracticePage
from hudex_desktop.ui.exam.trends import TrendsPage
from hudex_desktop.ui.tasks import Tasks
from hudex_desktop.ui.theme import colours
from hudex_desktop.ui.widgets import label, say, stack
from hudex_desktop.ui.window import TITLE

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop

_SIZE = (1000, 690)


class ExamWindow(QWidget):
    def __init__(self, desktop: Desktop) -> None:
        super().__init__(desktop.window, Qt.WindowType.Window)
        self.closed, self.tasks, self._on_stage = asyncio.Event(), Tasks(), Tasks()
        self.desktop, self.chance = desktop, Random()
        self.progress = Progress(desktop.library.folder)
        self.bank = Bank(default_rules(), desktop.library.folder)
        self.page: Page | None = None
        self._drawn_in: object = None
        self.learners, self.tabs = LearnerBar(self), QTabWidget()
        self.overview, self.guide = OverviewPage(self), GuidePage(self)
        self.trends, self.own_files = TrendsPage(self), OwnFilesPage(self)
        self._home = [self.overview, self.guide, self.trends, self.own_files]
        for each in self._home:
            self.tabs.addTab(each, "")
        self.tabs.currentChanged.connect(self._tab_chosen)
        home, self._pages = QWidget(), QStackedWidget()
        stack(home, self.learners, self.tabs).setStretch(1, 1)
        self._pages.addWidget(home)
        self.trouble, self.small_print = (
            label("", "refusal", wrap=True),
            label("", "faint", wrap=True),
        )
        self.small_print.setContentsMargins(MARGIN, 6, MARGIN, 8)
        stack(self, self.trouble, self._pages, self.small_print).setStretch(1, 1)
        self.setObjectName(WINDOW_NAME)
        room = self.screen().availableGeometry()
        self.resize(min(_SIZE[0], room.width()), min(_SIZE[1], room.height() - 40))

    @property
    def learner_name(self) -> str:
        return learner_title(self.progress.learners().get(self.progress.learner, ""))

    def redraw(self) -> None:
        self._drawn_in = (language(), colours())
        self.setWindowTitle(f"{tr('Exam practice')} – {TITLE}")
        self.small_print.setText(disclaimer())
        if self.page:
            self.page.redraw()
        else:
            titles = (tr("Overview"), tr("Study guide"), tr("Progress"), tr("Own questions"))
            for place, title in enumerate(titles):
                self.tabs.setTabText(place, title)
            if any(each.problem for each in self.bank.files):
                self.tabs.setTabText(self.tabs.indexOf(self.own_files), titles[-1] + " (!)")
            self.learners.redraw()
            self._home[self.tabs.currentIndex()].redraw()
        unsaved = tr(
            "Progress is not being saved, because {path} cannot be used: {cause}. The file is left"
            " as it is. Mend it or move it away, then open this window again.",
            path=self.progress.path,
            cause=translate(self.progress.problem),
        )
        say(self.trouble, unsaved if self.progress.problem else "")

    async def refresh(self) -> None:
        """Follow the exchange's rules, the question files, the language and the theme."""
        rules, workspace = self.bank.rules, self.desktop.workspace
        if workspace:
            with suppress(hudex.NotConnectedError):
                rules = (await workspace.desk.trader.send(hudex.DescribeRules())).rules or rules
        if not self.bank.is_current(rules):
            self.bank, self._drawn_in = Bank(rules, self.desktop.library.folder), None
        if self._drawn_in != (language(), colours()):
            self.redraw()

    def refresh_soon(self) -> None:
        if not self.closed.is_set():
            self.tasks.start(self.refresh())

    def visit(self, page: Page | None) -> None:
        self._leave()
        self.page = page
        if page:
            self._pages.setCurrentIndex(self._pages.addWidget(page))
        self.redraw()

    def go_home(self) -> None:
        self.tabs.setCurrentWidget(self.overview)
        self.visit(None)

    def study(self, topic: str) -> None:
        self.guide.topic = topic
        self.tabs.setCurrentWidget(self.guide)

    def practise(self, topic: str) -> None:
        questions = papers.practice(self.bank, topic, self.progress.history(), self.chance)
        self.visit(PracticePage(self, partial(topic_title, topic), questions))

    def show_alone(self, showing: Coroutine[Any, Any, None]) -> None:
        """One situation is on the stage at a time."""

        async def instead() -> None:
            await self._on_stage.cancel()
            self._on_stage.start(showing)

        self.tasks.start(instead())

    def come_forward(self) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()

    async def shut_down(self) -> None:
        self.closed.set()
        self.hide()
        try:
            self._leave()
            await self.tasks.cancel()
            await self._on_stage.cancel()
        finally:
            self.progress.close()
            self.deleteLater()

    def changeEvent(self, event: QEvent) -> None:
        came_forward = event.type() == QEvent.Type.ActivationChange and self.isActiveWindow()
        if self.isVisible() and (came_forward or event.type() == QEvent.Type.StyleChange):
            self.refresh_soon()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.accept()
        self.closed.set()

    def _tab_chosen(self, place: int) -> None:
        if not self.page:
            self.redraw()

    def _leave(self) -> None:
        page, self.page = self.page, None
        if page:
            page.leave()
            self._pages.removeWidget(page)
            page.deleteLater()


def window_of(desktop: Desktop) -> ExamWindow | None:
    found = desktop.window.findChildren(ExamWindow)
    return next((each for each in found if not each.closed.is_set()), None)


async def show_exam(desktop: Desktop, *, study: bool = False) -> None:
    """Returns when the window has closed, or at once if it was open already."""
    opened = window_of(desktop)
    window = opened or ExamWindow(desktop)
    if study:
        if isinstance(window.page, PracticePage):
            window.visit(None)
        window.tabs.setCurrentWidget(window.guide)
    if opened:
        window.come_forward()
        return
    try:
        await window.refresh()
        window.come_forward()
        await window.closed.wait()
    finally:
        await window.shut_down()
