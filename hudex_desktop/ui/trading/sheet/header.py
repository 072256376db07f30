"""The sheet's two-level header. A click on a title sorts."""

from __future__ import annotations

from itertools import groupby

from qtpy.QtCore import QPoint, QRect, QSize, Qt
from qtpy.QtGui import QColor, QFont, QPainter, QPaintEvent
from qtpy.QtWidgets import QHeaderView, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.trading.sheet.cells import PROFILE_TITLES
from hudex_desktop.ui.trading.sheet.model import SheetModel
from hudex_desktop.ui.trading.sheet.painting import PADDING
from hudex_desktop.ui.trading.sheet.rows import Sorting
from hudex_desktop.ui.widgets.theme import colours, side_colour

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SheetHeader(QHeaderView):
    def __init__(self, parent: QWidget, model: SheetModel) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self._model, self._columns = model, model.columns
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setMinimumSectionSize(10)
        self.setSectionsClickable(True)
        self.sectionClicked.connect(self._sort_by)
        model.listing_changed.connect(self.viewport().update)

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
                inside = cell.translated(0, half).adjusted(PADDING * (not profile), 0, -PADDING, 0)
                painter.drawText(inside, int(_RIGHT if profile else _LEFT), column.title)
                if not profile and all(each.field != "expiry" for each in self._columns):
                    painter.drawText(inside, int(_RIGHT), tr("Last day"))
                if (sorting := self._model.sorting) and sorting.column == number:
                    _draw_arrow(painter, inside.topRight(), down=sorting.descending)
            painter.setFont(bold)
            painter.setPen(QColor(theme.text))
            painter.drawText(
                span, int(Qt.AlignmentFlag.AlignCenter), tr(PROFILE_TITLES.get(profile, ""))
            )
            if not profile and self._model.is_untidy:
                painter.setFont(plain)
                painter.setPen(QColor(theme.amber))
                painter.drawText(span.adjusted(PADDING, 0, 0, 0), int(_LEFT), tr("Tidy up (F5)"))
            painter.setPen(QColor(theme.line))
            painter.drawLine(span.right(), 0, span.right(), self.height())
        painter.end()

    def _sort_by(self, column: int) -> None:
        """The first column brings back the order of delivery."""
        rising = Sorting(column, descending=False)
        chosen = rising._replace(descending=self._model.sorting == rising)
        self._model.sort_by(chosen if column else None)
        self.viewport().update()


def _draw_arrow(painter: QPainter, corner: QPoint, *, down: bool) -> None:
    """Above the title, since a narrow column has no room beside it."""
    for step in range(4):
        reach, y = 3 - step if down else step, corner.y() - 2 + step
        painter.drawLine(corner.x() - 4 - reach, y, corner.x() - 4 + reach, y)
