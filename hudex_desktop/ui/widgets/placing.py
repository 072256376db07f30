"""Puts a dialog where it hides the least of what the user is looking at."""

from __future__ import annotations

from collections.abc import Sequence

from qtpy.QtCore import QPoint, QRect
from qtpy.QtWidgets import QTableView, QWidget

_GAP = 8


def columns_on_screen(view: QTableView, first: int, last: int) -> QRect:
    """Empty while the table is out of sight."""
    if not view.isVisible():
        return QRect()
    left, right = view.columnViewportPosition(first), view.columnViewportPosition(last)
    corner = view.viewport().mapToGlobal(QPoint(left, 0))
    return QRect(
        corner.x(), corner.y(), right + view.columnWidth(last) - left, view.viewport().height()
    )


def keep_clear(dialog: QWidget, window: QWidget, areas: Sequence[QRect]) -> None:
    """Beside one of the areas, inside the window. The first area matters most."""
    areas = [each for each in areas if not each.isEmpty()]
    if not areas:
        return
    dialog.adjustSize()
    room, size = window.geometry(), dialog.size()
    top = max(min(areas[0].top(), room.bottom() - size.height() - 5 * _GAP), room.top())
    lefts = [x for a in areas for x in (a.right() + _GAP, a.left() - _GAP - size.width())]
    inside = (max(min(x, room.right() - size.width()), room.left()) for x in lefts)
    places = [QRect(QPoint(x, top), size) for x in inside]
    best = min(places, key=lambda place: [place.intersected(each).width() for each in areas])
    dialog.move(best.topLeft())
