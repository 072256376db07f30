"""The exam window: four tabs at home, and one page at a time while questions are asked."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from qtpy.QtCore import QEvent
from qtpy.QtGui import QCloseEvent
from qtpy.QtWidgets import QStackedWidget, QTabWidget, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import language, tr, translate
from hudex_desktop.product import TITLE
from hudex_desktop.training.exam import papers
from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.exam.guide import GuidePage
from hudex_desktop.ui.training.exam.learners import LearnerBar
from hudex_desktop.ui.training.exam.overview import OverviewPage
from hudex_desktop.ui.training.exam.own_files import OwnFilesPage
from hudex_desktop.ui.training.exam.parts import (
    MARGIN,
    Page,
    disclaimer,
    topic_title,
)
from hudex_desktop.ui.training.exam.practice import PracticePage
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.training.exam.trends import TrendsPage
from hudex_desktop.ui.widgets.basics import label, say, stack
from hudex_desktop.ui.widgets.theme import colours

_SIZE = (1000, 690)


class ExamWindow(Room):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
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
        shell.rebuilt.connect(self.refresh_soon)
        room = self.screen().availableGeometry()
        self.resize(min(_SIZE[0], room.width()), min(_SIZE[1], room.height() - 40))

    def redraw(self) -> None:
        self._drawn_in = (language(), colours())
        self.setWindowTitle(f"{(self.page or self.overview).title()} – {TITLE}")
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
        rules, workspace = self.bank.rules, self.shell.workspace
        if workspace:
            with suppress(hudex.NotConnectedError):
                rules = (await workspace.desk.trader.send(hudex.DescribeRules())).rules or rules
        if not self.bank.is_current(rules):
            self.bank, self._drawn_in = Bank(rules, self.shell.data_folder.root), None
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

    def study(self, topic: str, chapter: str = "") -> None:
        self.guide.topic, self.guide.chapter = chapter.partition("/")[0] or topic, chapter
        self.tabs.setCurrentWidget(self.guide)

    def practise(self, topic: str) -> None:
        questions = papers.practice(self.bank, topic, self.progress.history(), self.chance)
        self.visit(PracticePage(self, partial(topic_title, topic), questions))

    async def shut_down(self) -> None:
        self.closed.set()
        self.hide()
        try:
            self._leave()
            await self.tasks.cancel()
            await self._showing.cancel()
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


def window_of(shell: Shell) -> ExamWindow | None:
    found = shell.window.findChildren(ExamWindow)
    return next((each for each in found if not each.closed.is_set()), None)


async def show_exam(
    shell: Shell, *, study: bool = False, page: Callable[[Room], Page] | None = None
) -> None:
    """Returns when the window has closed, or at once if it was open already."""
    opened = window_of(shell)
    window = opened or ExamWindow(shell)
    if page:
        window.visit(page(window))
    elif study:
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
