"""What the sheet and all tables share: fitted columns, still rows in a click, a hint if empty."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qtpy.QtCore import QAbstractItemModel, QModelIndex, Qt
from qtpy.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from qtpy.QtWidgets import QMenu, QTableView

from hudex_desktop.ui.theme import colours


class Grid(QTableView):
    def __init__(self, name: str, when_empty: str) -> None:
        super().__init__()
        self._when_empty = when_empty
        self.cell_padding = 11
        self._samples: list[str] = []
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        rows = self.verticalHeader()
        rows.hide()
        rows.setMinimumSectionSize(10)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 5)

    def show_model(self, model: QAbstractItemModel, samples: list[str]) -> None:
        self._samples = samples
        self.setModel(model)
        model.modelReset.connect(self._fit_columns)

    def hold(self, held: bool) -> None:
        """Keep the rows as they are while a mouse button is down."""
        raise NotImplementedError

    def keyboardSearch(self, search: str) -> None:
        """Letters are commands here, so they must not move the cursor."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # The right button's release goes to the menu that it opens.
        self.hold(event.button() == Qt.MouseButton.LeftButton)
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.hold(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.hold(False)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.model().rowCount():
            painter = QPainter(self.viewport())
            painter.setPen(QColor(colours().faint))
            flags = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
            painter.drawText(
                self.viewport().rect().adjusted(12, 0, -12, 0), flags, self._when_empty
            )
            painter.end()

    def index_for_menu(self, event: QContextMenuEvent) -> QModelIndex:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        return self.indexAt(event.pos()) if by_mouse else self.currentIndex()

    def new_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        return menu

    @contextmanager
    def not_scrolling(self) -> Iterator[None]:
        self.setAutoScroll(False)
        try:
            yield
        finally:
            self.setAutoScroll(True)

    def _fit_columns(self) -> None:
        metrics = self.fontMetrics()
        widths = [metrics.horizontalAdvance(each) + self.cell_padding for each in self._samples]
        total, used = max(self.viewport().width(), sum(widths)), 0
        for column in range(len(widths)):
            edge = total * sum(widths[: column + 1]) // sum(widths)
            self.setColumnWidth(column, edge - used)
            used = edge
