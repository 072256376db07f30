"""What the sheet and all tables share: fitted columns, still rows in a click, a hint if empty."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Union

from qtpy.QtCore import (
    QAbstractItemModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    Qt,
)
from qtpy.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from qtpy.QtWidgets import QApplication, QLineEdit, QMenu, QTableView

from hudex_desktop.exports.tables import as_text, export
from hudex_desktop.i18n import tr
from hudex_desktop.ui.widgets.basics import action
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.tasks import Tasks
from hudex_desktop.ui.widgets.theme import colours


class Grid(QTableView):
    def __init__(self, name: str, when_empty: str) -> None:
        super().__init__()
        self._when_empty = when_empty
        self.cell_padding = 11
        self._samples: list[str] = []
        self.setAccessibleName(name)
        self._tasks = Tasks()
        self.filter = QLineEdit(self)
        self.filter.setPlaceholderText(tr("Filter; Esc closes"))
        self.filter.setAccessibleName(tr("Filter"))
        self.filter.hide()
        self.filter.textChanged.connect(lambda *_: self.apply_filter())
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

    def contents(self, selected_only: bool) -> list[list[object]]:
        """The headings, then the rows, with numbers and dates as values."""
        raise NotImplementedError

    def apply_filter(self) -> None:
        raise NotImplementedError

    def fill_menu(self, menu: QMenu, index: QModelIndex) -> None:
        """Add what can be done with this row."""

    def passes(self, text: str) -> bool:
        return all(word in text.casefold() for word in self.filter.text().casefold().split())

    def copy(self) -> None:
        QApplication.clipboard().setText(as_text(self.contents(selected_only=True), "\t"))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        with_control = event.modifiers() == Qt.KeyboardModifier.ControlModifier
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Find):
            self._open_filter()
        elif with_control and event.key() == Qt.Key.Key_E:
            self.export()
        elif event.key() == Qt.Key.Key_Escape and self.filter.isVisible():
            self.filter.clear()
            self.filter.hide()
            self.setFocus()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu, index = self.new_menu(), self.index_for_menu(event)
        if index.isValid():
            self.fill_menu(menu, index)
        self.pop_up(menu, event.globalPos())

    def pop_up(self, menu: QMenu, where: QPoint) -> None:
        menu.addSeparator()
        menu.addAction(action(menu, tr("Fi&lter…"), self._open_filter, "Ctrl+F"))
        menu.addAction(action(menu, tr("Co&py"), self.copy, "Ctrl+C"))
        menu.addAction(action(menu, tr("E&xport…"), self.export, "Ctrl+E"))
        menu.popup(where)

    def export(self) -> None:
        self._tasks.start(self._export())

    async def _export(self) -> None:
        rows = self.contents(selected_only=False)
        path = await choose_file(
            self, tr("Export"), "Excel (*.xlsx);;CSV (*.csv)", self.accessibleName() + ".xlsx"
        )
        try:
            if path:
                export(rows, path)
        except OSError as error:
            Message(
                self,
                tr("Nothing was saved"),
                tr("Cannot write {path}: {cause}", path=path, cause=error),
            ).present()

    def show_filter(self, text: str) -> None:
        self.filter.setText(text)
        self.filter.setVisible(bool(text))

    def _open_filter(self) -> None:
        self.filter.show()
        self.filter.setFocus()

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
        corner, height = self.viewport().geometry().bottomRight(), self.filter.sizeHint().height()
        self.filter.setGeometry(corner.x() - 184, corner.y() - height - 3, 180, height)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.model().rowCount():
            painter = QPainter(self.viewport())
            painter.setPen(QColor(colours().faint))
            flags = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
            painter.drawText(
                self.viewport().rect().adjusted(12, 0, -12, 0),
                flags,
                tr("Nothing matches the filter.") if self.filter.text() else self._when_empty,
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
        if not self._samples:
            return
        widths = [metrics.horizontalAdvance(each) + self.cell_padding for each in self._samples]
        # A little less padding is better than scrolling sideways.
        squeeze = min(max(sum(widths) - self.viewport().width(), 0) // len(widths) + 1, 3)
        widths = [each - squeeze for each in widths]
        total, used = max(self.viewport().width(), sum(widths)), 0
        for column in range(len(widths)):
            edge = total * sum(widths[: column + 1]) // sum(widths)
            self.setColumnWidth(column, edge - used)
            used = edge


Index = Union[QModelIndex, QPersistentModelIndex]
