"""A learner's progress: a plot for each topic, and their mock exams."""

from __future__ import annotations

from typing import Any

from qtpy.QtCore import Qt

from hudex_desktop.i18n import tr
from hudex_desktop.training.exam.history import RECENT
from hudex_desktop.training.exam.question import TOPICS
from hudex_desktop.ui.training.exam.parts import Page, score, topic_title
from hudex_desktop.ui.training.exam.result_sheet import passed_or_not, started
from hudex_desktop.ui.training.exam.review import ReviewPage
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.plot import load_pyqtgraph
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_COLUMNS = (
    Column("Started", "00 May 0000 00:00..", lambda each: each.started, started),
    Column("Questions", "000", lambda each: len(each.questions)),
    Column("Score, %", "000", lambda each: each.percent),
    Column("Pass mark, %", "000", lambda each: each.settings.pass_percent),
    Column(
        "Verdict",
        "Below the pass mark",
        lambda each: each.passed,
        passed_or_not,
        lambda each: colours().good if each.passed else colours().red,
    ),
)
_ACROSS = 3


class _Results(Page):
    def __init__(self, room: Room) -> None:
        super().__init__()
        self._room = room

    def redraw(self) -> None:
        self.table = Table(tr("Mock exams"), tr("No mock exam has been handed in yet."), _COLUMNS)
        self.table.show_records(self._room.progress.results())
        self.table.select_first()
        self.table.activated.connect(self._review)
        review = button(tr("Review the exam"), self._review)
        review.setEnabled(bool(self.table.records))
        self.arrange(row(label(tr("Mock exams"), "title"), None, review), self.table, grows=1)

    def _review(self, *_: object) -> None:
        self.table.select_first()
        self._room.visit(ReviewPage(self._room, self.table.selected()[0]))


class TrendsPage(Page):
    """The plots are made once and kept, since pyqtgraph's are slow to make and to free."""

    def __init__(self, room: Room) -> None:
        super().__init__()
        self._room, self.results, self._key = room, _Results(room), label(tone="faint", wrap=True)
        self._key.setContentsMargins(14, 10, 14, 6)
        self._layout = stack(self, self._key, self.results)
        self._layout.setStretch(1, 2)
        self.plots: dict[str, Any] = {}

    def redraw(self) -> None:
        pyqtgraph = load_pyqtgraph()
        if not self.plots:
            self._make_plots(pyqtgraph)
        theme, history = colours(), self._room.progress.history()
        self._key.setText(
            tr(
                "After each answer, the share of the last {recent} in that topic that were right."
                " The dashed line is the pass mark.",
                recent=RECENT,
            )
        )
        self.canvas.setBackground(theme.base)
        self.canvas.setAccessibleName(tr("Progress"))
        dashes = pyqtgraph.mkPen(theme.amber, style=Qt.PenStyle.DashLine)
        for topic, plot in self.plots.items():
            trend, marks = history.trend(topic), history.marks[topic]
            plot.clear()
            plot.setTitle(topic_title(topic), color=theme.text, size="9pt", bold=True)
            below = score(marks) if marks else tr("Not practised yet")
            plot.setLabel("bottom", below, color=theme.faint)
            plot.addLine(y=self._room.progress.settings().pass_percent, pen=dashes)
            if trend:
                pen = pyqtgraph.mkPen(theme.bid, width=2)
                plot.plot(list(range(1, len(trend) + 1)), trend, pen=pen, antialias=True)
                plot.plot([len(trend)], trend[-1:], symbolBrush=theme.bid, symbolSize=7)
            width = max(len(trend), RECENT)
            plot.setXRange(0, width, padding=0.06)
            plot.getAxis("bottom").setTicks([[(x, str(x)) for x in (1, width // 2, width)]])
            for edge in ("left", "bottom"):
                plot.getAxis(edge).setPen(theme.faint)
                plot.getAxis(edge).setTextPen(theme.faint)
        self.results.redraw()

    def _make_plots(self, graphs: Any) -> None:
        self.canvas = graphs.GraphicsLayoutWidget()
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for place, topic in enumerate(TOPICS):
            plot = self.plots[topic] = self.canvas.addPlot(
                *divmod(place, _ACROSS), enableMenu=False
            )
            plot.hideButtons()
            plot.setMouseEnabled(False, False)
            plot.setYRange(0, 100, padding=0.08)
            plot.getAxis("left").setTicks([[(y, f"{y}%") for y in (0, 50, 100)]])
            plot.getAxis("bottom").enableAutoSIPrefix(False)
        for column in range(_ACROSS):
            # Or the longest title would push the last plot over the edge.
            self.canvas.ci.layout.setColumnPreferredWidth(column, 1)
            self.canvas.ci.layout.setColumnStretchFactor(column, 1)
        self._layout.insertWidget(1, self.canvas, 4)
