"""Draws the sheet's cells and its two-level header."""

from __future__ import annotations

from itertools import groupby

from qtpy.QtCore import QRect, QSize, Qt
from qtpy.QtGui import QColor, QFont, QPainter, QPaintEvent
from qtpy.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from hudex_desktop.ui.sheet.cells import PROFILE_TITLES
from hudex_desktop.ui.sheet.model import Index, SheetModel
from hudex_desktop.ui.theme import colours, side_colour

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PADDING = 5


class CellPainter(QStyledItemDelegate):
    """One call for a cell; Qt's own delegate asks the model seven times."""

    def __init__(self, parent: QWidget, model: SheetModel) -> None:
        super().__init__(parent)
        self._view, self._model = parent, model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, look, area = colours(), self._model.look(index), option.rect
        row, column = self._model.rows[index.row()], self._model.columns[index.column()]
        painter.save()
        painter.fillRect(area, QColor(look.fill or theme.base))
        painter.setPen(QColor(theme.line))
        if row.period and not row.level:
            painter.drawLine(area.topLeft(), area.topRight())
        if row.period and ((column.side and look.fill) or column.field in ("period", "settlement")):
            painter.drawLine(area.topRight(), area.bottomRight())
        font, inside = QFont(self._view.font()), area.adjusted(_PADDING, 0, -_PADDING, 0)
        if look.mark:
            small = QFont(font)
            small.setPointSizeF(font.pointSizeF() * (0.75 if column.profile else 1))
            painter.setFont(small)
            painter.setPen(QColor(look.ink or theme.faint))
            painter.drawText(inside, int(_LEFT), look.mark)
        font.setBold(look.bold)
        font.setItalic(look.italic)
        painter.setFont(font)
        painter.setPen(QColor(look.ink or theme.text))
        if column.profile:
            painter.drawText(inside, int(_RIGHT), look.text)
        else:
            painter.drawText(
                inside.adjusted(area.height() * 3 // 4, 0, 0, 0), int(_LEFT), look.text
            )
        if option.state & QStyle.StateFlag.State_Selected:
            painter.setPen(QColor(theme.text if self._view.hasFocus() else theme.faint))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        painter.restore()


class SheetHeader(QHeaderView):
    def __init__(self, parent: QWidget, model: SheetModel) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self._columns = model.columns
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setMinimumSectionSize(10)

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * self.fontMetrics().height() + 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, painter, half = colours(), QPainter(self.viewport()), self.height() // 2
        painter.fillRect(self.viewport().rect(), QColor(theme.window))
        plain, bold = QFont(self.font()), QFont(self.font())
        bold.setBold(True)
        for profile, group in groupby(enumerate(self._columns), lambda each: each[1].profile):
            span = QRect()
            painter.setFont(plain)
            for number, column in group:
                cell = QRect(
                    self.sectionViewportPosition(number), 0, self.sectionSize(number), half
                )
                span = span.united(cell)
                painter.setPen(QColor(side_colour(column.side) if column.side else theme.faint))
                inside = cell.translated(0, half).adjusted(_PADDING, 0, -_PADDING, 0)
                painter.drawText(inside, int(_RIGHT if profile else _LEFT), column.title)
            painter.setFont(bold)
            painter.setPen(QColor(theme.text))
            painter.drawText(span, int(Qt.AlignmentFlag.AlignCenter), PROFILE_TITLES[profile])
            painter.setPen(QColor(theme.line))
            painter.drawLine(span.right(), 0, span.right(), self.height())
        painter.end()
