"""Draws a table's cells."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from qtpy.QtCore import Qt
from qtpy.QtGui import QColor, QPainter
from qtpy.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from hudex_desktop.ui.widgets.grid import Index
from hudex_desktop.ui.widgets.lettering import Lettering
from hudex_desktop.ui.widgets.theme import colours

_PADDING = 5
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus


class Cell(NamedTuple):
    text: str
    is_number: bool
    ink: str
    fill: str
    italic: bool
    struck: bool


class CellPainter(QStyledItemDelegate):
    """Asks once for each cell. Qt's own painter asks seven times, and lays each text out anew."""

    def __init__(self, view: QTableView, cell: Callable[[int, int], Cell]) -> None:
        super().__init__(view)
        self.cell, self._lettering = cell, Lettering(view)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        cell, theme = self.cell(index.row(), index.column()), colours()
        area, state = option.rect, option.state
        ink, fill = (theme.text, theme.selection) if state & _SELECTED else (cell.ink, cell.fill)
        if fill:
            painter.fillRect(area, QColor(fill))
        if state & _FOCUSED:
            painter.setPen(QColor(theme.faint))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        if not cell.text:
            return
        painter.setFont(self._lettering.font(False, cell.italic))
        painter.setPen(QColor(ink or theme.text))
        line, room = cell.text.replace("\n", " "), area.width() - 2 * _PADDING
        text, width = self._lettering.shaped(line, False, cell.italic)
        if width > room:
            line = painter.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, room)
            text, width = self._lettering.shaped(line, False, cell.italic)
        x = area.left() + _PADDING + (room - width if cell.is_number else 0)
        y = area.top() + (area.height() - self._lettering.height) // 2
        painter.drawStaticText(x, y, text)
        if cell.struck:
            painter.drawLine(x, area.center().y(), x + width, area.center().y())
