"""A themed plot with a crosshair and zoom. pyqtgraph is slow to load, so that waits for a paint."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from qtpy.QtCore import QEvent, Qt, QTimer
from qtpy.QtGui import QContextMenuEvent, QKeyEvent, QPaintEvent, QShowEvent
from qtpy.QtWidgets import QMenu, QSizePolicy, QWidget

from hudex_desktop.i18n import local_number, tr
from hudex_desktop.ui.widgets.basics import action, label, stack, switch
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.tasks import Tasks
from hudex_desktop.ui.widgets.theme import colours

# The shortest stretch of a day that a chart shows.
LEAST_HOURS = 5 / 60
_REDRAW_MILLISECONDS = 1000
_ZOOM_STEP = 0.7
_Y_STEPS = [digit * 10.0**power for power in range(-3, 12) for digit in (1, 2, 5)]


def load_pyqtgraph() -> Any:
    import pyqtgraph

    pyqtgraph.setConfigOptions(antialias=True, exitCleanup=False)
    return pyqtgraph


class PlotView(NamedTuple):
    options: dict[str, bool]
    # The ranges of x and y, if the user has zoomed.
    view: list[list[float]] | None


class Plot(QWidget):
    """Subclasses fill `canvas` in `draw`, and call `redraw_soon` when their data changes."""

    # The attributes that the chart's menu switches.
    options: Sequence[str] = ()

    def __init__(self, tasks: Tasks, name: str, key: str = "") -> None:
        super().__init__()
        self._tasks, self.legend = tasks, key
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.caption, self.key = label(tone="strong"), label(key, "faint")
        for text in (self.caption, self.key):
            text.setContentsMargins(8, 3, 8, 3)
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._layout = stack(self, self.caption, self.key)
        self._layout.insertStretch(1, 0)
        self.canvas: Any = None
        self.graphs: Any = None
        self.zoomed = False
        self.empty = True
        self._earlier_view: list[list[float]] | None = None
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.redraw)

    def draw(self) -> None:
        raise NotImplementedError

    def x_steps(self) -> Sequence[float]:
        """Unless a subclass says otherwise, x is hours after midnight."""
        return (1 / 60, 5 / 60, 0.25, 0.5, 1, 2, 4)

    def x_text(self, x: float) -> str:
        hours, minutes = divmod(round(x * 60), 60)
        return f"{hours % 24:02}:{minutes:02}"

    def text_at(self, x: float, y: float) -> str:
        """What is written under the chart while the pointer is here."""
        return self.x_text(x) + "    " + local_number(f"{y:,.2f}")

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction(action(menu, tr("Zoom &in"), lambda: self.zoom(_ZOOM_STEP), "+"))
        menu.addAction(action(menu, tr("Zoom &out"), lambda: self.zoom(1 / _ZOOM_STEP), "-"))
        menu.addAction(action(menu, tr("Show &everything"), self.start_over, "0"))
        save = action(menu, tr("Save as a &picture…"), lambda: self._tasks.start(self._save()))
        menu.addAction(save)

    def option(self, menu: QMenu, text: str, name: str) -> None:
        def change(on: bool) -> None:
            setattr(self, name, on)
            self.start_over()

        menu.addAction(switch(menu, text, getattr(self, name), change))

    def view_state(self) -> PlotView:
        view = self._earlier_view or (self.canvas.viewRange() if self.zoomed else None)
        return PlotView({name: getattr(self, name) for name in self.options}, view)

    def restore_view(self, state: PlotView) -> None:
        for name, on in state.options.items():
            setattr(self, name, on)
        self.zoomed, self._earlier_view = state.view is not None, state.view

    def redraw_soon(self) -> None:
        if self.isVisible() and not self._timer.isActive():
            self._timer.start(_REDRAW_MILLISECONDS)

    def start_over(self) -> None:
        self.zoomed, self._earlier_view = False, None
        if self.isVisible():
            self._timer.start(0)

    def zoom(self, factor: float) -> None:
        if self.canvas is not None:
            self.zoomed = True
            self.canvas.getViewBox().scaleBy((factor, factor))

    def redraw(self) -> None:
        if self.canvas is None:
            self._load()
        theme = colours()
        self.canvas.setBackground(theme.base)
        for edge in ("left", "bottom"):
            self.canvas.getAxis(edge).setPen(theme.faint)
            self.canvas.getAxis(edge).setTextPen(theme.faint)
        self.canvas.clear()
        view, self._earlier_view = self._earlier_view, None
        if view:
            self.canvas.setRange(xRange=view[0], yRange=view[1], padding=0)
        self.empty = True
        self.draw()
        if self.empty:
            self.canvas.clear()
        # With nothing to measure, an axis would run from 0 to 1.
        for edge in ("left", "bottom"):
            if self.canvas.getAxis(edge).isVisible() == self.empty:
                self.canvas.showAxis(edge, not self.empty)
        self.nothing.setVisible(self.empty)

    def level(self, value: float, colour: str, *, dashed: bool = True) -> None:
        self.canvas.addLine(y=value, pen=self.pen(colour, dashed=dashed))

    def pen(self, colour: str, *, dashed: bool = False) -> Any:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        return self.graphs.mkPen(colour, style=style)

    def line(self, xs: Sequence[float], ys: Sequence[float], colour: str, **look: Any) -> None:
        if xs:
            pen = self.pen(colour, dashed=look.pop("dashed", False))
            self.canvas.addItem(self.graphs.PlotCurveItem(list(xs), list(ys), pen=pen, **look))

    def points(self, xs: list[float], ys: list[float], colour: str, symbol: str, size: Any) -> None:
        if xs:
            look = {"symbol": symbol, "size": size, "brush": colour, "pen": None}
            self.canvas.addItem(self.graphs.ScatterPlotItem(xs, ys, **look))

    def bars(self, xs: Sequence[float], colour: str, **shape: Any) -> None:
        if xs:
            look = {"brush": colour, "pen": self.graphs.mkPen(None)}
            self.canvas.addItem(self.graphs.BarGraphItem(x=list(xs), **look, **shape))

    def frame(self, xs: Sequence[float], ys: Sequence[float], least_width: float = 1) -> None:
        """Show all of these, unless the user has zoomed. With none, the chart is empty."""
        self.empty = not (xs and ys)
        if not (self.empty or self.zoomed):
            self.canvas.setXRange(min(xs), max(*xs, min(xs) + least_width), padding=0.05)
            self.canvas.setYRange(min(ys) - 0.02, max(ys) + 0.02, padding=0.07)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.canvas is None:
            self._timer.start(0)

    def showEvent(self, event: QShowEvent) -> None:
        if self.canvas is not None:
            self._timer.start(0)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange and self.canvas is not None:
            self._timer.start(0)

    def leaveEvent(self, event: QEvent) -> None:
        self.key.setText(self.legend)
        for each in self.crosshair if self.canvas is not None else ():
            each.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text() in ("+", "-"):
            self.zoom(_ZOOM_STEP if event.text() == "+" else 1 / _ZOOM_STEP)
        elif event.text() == "0":
            self.start_over()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        self.fill_menu(menu)
        menu.popup(event.globalPos())

    async def _save(self) -> None:
        picture = self.grab()
        path = await choose_file(self, tr("Save the chart"), "PNG (*.png)", "chart.png")
        if path and not picture.save(str(path)):
            Message(
                self, tr("Nothing was saved"), tr("Cannot write the picture to {path}.", path=path)
            ).present()

    def _point_at(self, position: Any) -> None:
        if self.empty:
            return
        point = self.canvas.getViewBox().mapSceneToView(position)
        for each in self.crosshair:
            each.setPos(point)
            each.show()
        self.key.setText(self.text_at(point.x(), point.y()))

    def _x_spacing(self, low: float, high: float, pixels: float) -> list[tuple[float, int]]:
        return _spacing(self.x_steps(), high - low, pixels, apart=70)

    def _y_spacing(self, low: float, high: float, pixels: float) -> list[tuple[float, int]]:
        # pyqtgraph's own choice mixes steps, so 70 stands beside 70.20, or it leaves one label.
        return _spacing(_Y_STEPS, high - low, pixels, apart=1.5 * self.fontMetrics().height())

    def _load(self) -> None:
        pyqtgraph = load_pyqtgraph()
        self.graphs, self.canvas = pyqtgraph, pyqtgraph.PlotWidget(enableMenu=False)
        canvas, box = self.canvas, self.canvas.getViewBox()
        canvas.hideButtons()
        canvas.showGrid(x=True, y=True, alpha=0.15)
        canvas.setAcceptDrops(False)
        canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        left, bottom = canvas.getAxis("left"), canvas.getAxis("bottom")
        left.setWidth(self.fontMetrics().horizontalAdvance("-000,000") + 6)
        left.enableAutoSIPrefix(False)
        left.tickSpacing, left.tickStrings = self._y_spacing, _y_texts
        bottom.tickSpacing = self._x_spacing
        bottom.tickStrings = lambda xs, *_: [self.x_text(x) for x in xs]
        self.crosshair = [pyqtgraph.InfiniteLine(angle=each, pen="#888888") for each in (0, 90)]
        for each in self.crosshair:
            each.hide()
            box.addItem(each, ignoreBounds=True)
        canvas.scene().sigMouseMoved.connect(self._point_at)
        canvas.scene().sigMouseClicked.connect(
            lambda click: self.start_over() if click.double() else None
        )
        box.sigRangeChangedManually.connect(lambda *_: setattr(self, "zoomed", True))
        self.nothing = label(tr("Nothing to show yet."), "faint")
        self.nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        stack(canvas.viewport(), self.nothing)
        self._layout.insertWidget(1, canvas, 1)


def _spacing(
    steps: Sequence[float], span: float, pixels: float, apart: float
) -> list[tuple[float, int]]:
    """One level of ticks, at the first step that keeps them `apart` pixels from each other."""
    least = span * apart / max(pixels, 1)
    return [(next((step for step in steps if step >= least), least), 0)]


def _y_texts(ys: Sequence[float], scale: float, spacing: float) -> list[str]:
    decimals = 0 if spacing >= 1 else 2 if spacing > 0.009 else 3
    return [local_number(f"{round(y, decimals) + 0:,.{decimals}f}") for y in ys]


def hours_of(instant: datetime) -> float:
    return instant.hour + instant.minute / 60 + instant.second / 3600
