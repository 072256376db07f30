"""A round in large type, for the whole room. It is never given a timetable or a member's view."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from functools import partial
from typing import Any

from msgspec.structs import replace
from qtpy.QtCore import QRect, Qt
from qtpy.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.page import CoursePage
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.debrief.chart import RoundChart
from hudex_desktop.ui.course.rounds.names import Names, names_in
from hudex_desktop.ui.course.rounds.text import Reader, Text
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.side_window import SideWindow
from hudex_desktop.ui.desk.words import contract_title
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.strip import large_text
from hudex_desktop.ui.widgets.basics import button, row, stack, tick
from hudex_desktop.ui.widgets.tasks import ask

_MOST_NEWS = 3
# The ranking's type shrinks between these sizes, so that a large class still fits.
_RANKING_POINTS = range(18, 8, -1)


class Screen(CoursePage):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeRound(debrief=True))
        self.title, self.time, self.price = large_text(26), large_text(22), large_text(22)
        self.brief, self.news = large_text(14), large_text(16)
        self.time.setProperty("tone", "amber")
        self.chart = RoundChart(desk.tasks, thickness=2)
        self.chart.caption.hide()
        self.chart.key.hide()
        self.ranking = Reader(tr("Ranking"))
        self.ranked = tick(tr("Show the ranking"), True)
        self.ranked.toggled.connect(self.ranking.setVisible)
        columns, left = QHBoxLayout(), QVBoxLayout()
        for part, stretch in ((self.time, 0), (self.price, 0), (self.chart, 1), (self.news, 0)):
            left.addWidget(part, stretch)
        columns.addLayout(left, 6)
        columns.addWidget(self.ranking, 5)
        layout = stack(self, self.title, self.brief, columns)
        layout.setSpacing(8)
        layout.setStretch(2, 1)

    async def fetch(self) -> hudex.Reply:
        classwork = (await self.desk.operator.send(hudex.DescribeClasswork())).classwork
        return replace(await super().fetch(), classwork=classwork)

    def show_reply(self, reply: hudex.Reply) -> None:
        if not (round_ := reply.round):
            self.title.setText(tr("No round has been played."))
            return
        self.title.setText(words.said(round_.title))
        self.brief.setText(words.said(round_.brief))
        self.time.setText(words.time_left(round_, self.desk.market.clock))
        latest = list(enumerate(round_.news, 1))[-_MOST_NEWS:]
        self.news.setText("\n".join(f"{number}  {words.news(each)}" for number, each in latest))
        prices = round_.debrief.prices if round_.debrief else {}
        # Only the first: the others could tell of a tender that is still to come.
        contract = next(iter(prices), "")
        price = formats.price(prices[contract][-1][1]) if contract else ""
        self.price.setText(contract and f"{contract_title(contract)}   {price} EUR/MWh")
        self.chart.show_round(round_, contract, with_trades=False)
        self._show_ranking(round_, names_in(reply))

    def _show_ranking(self, round_: hudex.Round, names: Names) -> None:
        rows: list[tuple[str, ...]] = []
        text, role = Text(), None
        for each in round_.placings:
            if each.place:
                if each.role != role:
                    rows.append(("", words.said(role := each.role).upper(), ""))
                score = formats.signed_whole(round(each.score.total))
                rows.append((f"{each.place}.", names.get(each.member, each.member), score))
        text.table([("", tr("Ranking"), "EUR"), *rows], "rwr", bold_row=0)
        room = self.ranking.viewport().height() / (len(rows) + 2)
        fitting = (each for each in _RANKING_POINTS if each * 1.6 + 6 <= room)
        self.ranking.setStyleSheet(f"font-size:{next(fitting, _RANKING_POINTS[-1])}pt")
        self.ranking.show_text(text)


class Projector(SideWindow):
    def __init__(self, shell: Shell, desk: Desk) -> None:
        super().__init__(shell.window, tr("Projector"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._shell, self.view = shell, Screen(desk)
        self.full = button(tr("Full screen"), self._switch)
        close = button(tr("Close"), self.reject)
        self.arrange(self.view, row(self.view.ranked, None, self.full, close), resizable=True)
        self.resize(1240, 680)

    def successor(self) -> Callable[[QWidget, Desk], Coroutine[Any, Any, None]]:
        return partial(_project, self._shell, self.geometry())

    def _switch(self) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)


async def _project(shell: Shell, where: QRect | None, _: QWidget, trading: Desk) -> None:
    """With a desk of its own, so that it goes on when the course window is closed."""
    desk = Desk(trading.operator, trading.operator, trading.data_folder)
    try:
        window = Projector(shell, desk)
        if where:
            window.setGeometry(where)
        await ask(window, modal=False)
    finally:
        await desk.close()


def show_projector(shell: Shell) -> None:
    if shown := [each for each in shell.window.findChildren(Projector) if each.isVisible()]:
        shown[0].activateWindow()
    elif workspace := shell.workspace:
        workspace.desk.tasks.start(_project(shell, None, workspace, workspace.desk))
