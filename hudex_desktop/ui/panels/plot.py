"""A themed pyqtgraph plot. The library is slow to load, so that waits for the first paint."""

from __future__ import annotations

from datetime import datetime
from typing import Any

from qtpy.QtCore import QEvent, Qt, QTimer
from qtpy.QtGui import QPaintEvent, QShowEvent
from qtpy.QtWidgets import QSizePolicy, QWidget

from hudex_desktop.ui.theme import colours
from hudex_desktop.ui.widgets import label, stack

_REDRAW_MILLISECONDS = 300


class Plot(QWidget):
    """Subclasses fill `canvas` in `draw`, and call `redraw_soon` when their data changes."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.caption, self.key = label(tone="strong"), label(tone="faint")
        for text in (self.caption, self.key):
            text.setContentsMargins(8, 3, 8, 3)
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._layout = stack(self, self.caption, self.key)
        self._layout.insertStretch(1, 0)
        self.canvas: Any = None
        self.graphs: Any = None
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.redraw)

    def draw(self) -> None:
        raise NotImplementedError

    def redraw_soon(self) -> None:
        if self.isVisible() and not self._timer.isActive():
            self._timer.start(_REDRAW_MILLISECONDS)

    def redraw(self) -> None:
        if self.canvas is None:
            self._load()
        theme = colours()
        self.canvas.setBackground(theme.base)
        for edge in ("left", "bottom"):
            self.canvas.getAxis(edge).setPen(theme.faint)
            self.canvas.getAxis(edge).setTextPen(theme.faint)
        self.canvas.clear()
        self.draw()

    def level(self, value: float, colour: str, *, dashed: bool = True) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self.canvas.addLine(y=value, pen=self.graphs.mkPen(colour, style=style))

    def points(self, xs: list[float], ys: list[float], colour: str, symbol: str, size: Any) -> None:
        if xs:
            look = {"symbol": symbol, "size": size, "brush": colour, "pen": None}
            self.canvas.addItem(self.graphs.ScatterPlotItem(xs, ys, **look))

    def show_prices(self, prices: list[float]) -> None:
        if prices:
            self.canvas.setYRange(min(prices) - 0.02, max(prices) + 0.02, padding=0.08)

    def show_hours(self, first: float, last: float) -> None:
        """Label the bottom axis with clock times; x is hours after midnight."""
        step = 0.5 if last - first <= 3.5 else 1 if last - first <= 7 else 2
        marks = [half / 2 for half in range(49) if half / 2 % step == 0]
        ticks = [(each, f"{int(each):02}:{int(each % 1 * 60):02}") for each in marks]
        self.canvas.getAxis("bottom").setTicks([ticks])
        self.canvas.setXRange(first, last, padding=0.04)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.canvas is None:
            self._timer.start(0)

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start(0 if self.canvas else _REDRAW_MILLISECONDS)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self.redraw_soon()

    def _load(self) -> None:
        import pyqtgraph

        pyqtgraph.setConfigOptions(antialias=True, exitCleanup=False)
        self.graphs = pyqtgraph
        self.canvas = pyqtgraph.PlotWidget(enableMenu=False)
        self.canvas.setMouseEnabled(False, False)
        self.canvas.hideButtons()
        self.canvas.showGrid(x=True, y=True, alpha=0.15)
        self.canvas.getAxis("left").setStyle(maxTextLevel=0)
        self.canvas.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("-000.00") + 4)
        self.canvas.setAcceptDrops(False)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._layout.insertWidget(1, self.canvas, 1)


def hours_of(instant: datetime) -> float:
    return instant.hour + instant.minute / 60 + instant.second / 3600
