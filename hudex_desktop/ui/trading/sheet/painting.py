"""Draws the sheet's cells."""

from __future__ import annotations

from collections import defaultdict

from qtpy.QtCore import QLine, QRect, Qt
from qtpy.QtGui import QColor, QPainter, QPaintEvent, QStaticText
from qtpy.QtWidgets import QTableView

from hudex_desktop.ui.trading.sheet.model import SheetModel
from hudex_desktop.ui.widgets.lettering import Lettering
from hudex_desktop.ui.widgets.theme import colours

PADDING = 5


class RowPainter:
    """Draws whole rows, grouped by colour and font. Qt's way, a call for each cell, is too slow."""

    def __init__(self, view: QTableView, model: SheetModel) -> None:
        self._view, self._model, self._lettering = view, model, Lettering(view)

    def paint(self, event: QPaintEvent) -> None:
        view, model, theme = self._view, self._model, colours()
        height, region = view.verticalHeader().defaultSectionSize(), event.region()
        edges = [
            (view.columnViewportPosition(n), view.columnWidth(n)) for n in range(len(model.columns))
        ]
        fills: defaultdict[str, list[QRect]] = defaultdict(list)
        texts: defaultdict[tuple[str, bool, bool], list[tuple[int, int, QStaticText]]] = (
            defaultdict(list)
        )
        lines, width, drop = (
            [],
            view.viewport().width(),
            (height - view.fontMetrics().height()) // 2,
        )
        first = max(view.rowAt(event.rect().top()), 0)
        top = view.rowViewportPosition(first) - height
        for number in range(first, len(model.rows)):
            top += height
            if top > event.rect().bottom():
                break
            if not region.intersects(QRect(0, top, width, height)):
                continue
            row = model.rows[number]
            if row.period and not row.level:
                lines.append(QLine(0, top, width, top))
            for (left, wide), column, look in zip(edges, model.columns, model.looks(number)):
                if look.fill:
                    fills[look.fill].append(QRect(left, top, wide, height))
                if row.period and (
                    (column.side and look.fill) or column.field in ("period", "position")
                ):
                    lines.append(QLine(left + wide - 1, top, left + wide - 1, top + height - 1))
                x = left + (PADDING if look.runs_on else height)
                if look.text:
                    text, advance = self._lettering.shaped(look.text, look.bold, look.italic)
                    if column.profile and not look.runs_on:
                        x = left + wide - PADDING - advance
                    texts[look.ink or theme.text, look.bold, look.italic].append(
                        (x, top + drop, text)
                    )
                    if look.note:
                        note, room = self._lettering.shaped(look.note, False, False)
                        if (start := left + wide - PADDING - room) > x + advance + 2:
                            texts[theme.faint, False, False].append((start, top + drop, note))
                if look.mark:
                    mark, advance = self._lettering.shaped(look.mark, False, False)
                    x = x - advance - 2 if column.field == "last" else left + 3
                    texts[look.mark_ink or look.ink or theme.faint, False, False].append(
                        (x, top + drop, mark)
                    )
        painter = QPainter(view.viewport())
        painter.setPen(Qt.PenStyle.NoPen)
        for colour, areas in fills.items():
            painter.setBrush(QColor(colour))
            painter.drawRects(areas)
        painter.setPen(QColor(theme.line))
        if lines:
            painter.drawLines(lines)
        for (ink, bold, italic), placed in texts.items():
            painter.setPen(QColor(ink))
            painter.setFont(self._lettering.font(bold, italic))
            for x, y, text in placed:
                painter.drawStaticText(x, y, text)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QColor(theme.text if view.hasFocus() else theme.faint))
        if view.currentIndex().isValid():
            painter.drawRect(view.visualRect(view.currentIndex()).adjusted(0, 0, -1, -1))
        painter.end()
