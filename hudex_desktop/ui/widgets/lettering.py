"""Keeps texts as Qt has laid them out, which costs more than drawing them."""

from __future__ import annotations

from qtpy.QtCore import Qt
from qtpy.QtGui import QFont, QFontMetrics, QStaticText
from qtpy.QtWidgets import QWidget

_MOST_TEXTS = 2000


class Lettering:
    def __init__(self, widget: QWidget) -> None:
        self._widget, self.height = widget, widget.fontMetrics().height()
        self._fonts: dict[tuple[bool, bool], QFont] = {}
        self._texts: dict[tuple[str, bool, bool], tuple[QStaticText, int]] = {}

    def font(self, bold: bool, italic: bool) -> QFont:
        if (bold, italic) not in self._fonts:
            font = self._fonts[bold, italic] = QFont(self._widget.font())
            font.setBold(bold)
            font.setItalic(italic)
        return self._fonts[bold, italic]

    def shaped(self, text: str, bold: bool, italic: bool) -> tuple[QStaticText, int]:
        """With its width."""
        known = self._texts.get((text, bold, italic))
        if known is None:
            if len(self._texts) >= _MOST_TEXTS:
                self._texts.clear()
            shaped = QStaticText(text)
            shaped.setTextFormat(Qt.TextFormat.PlainText)
            advance = QFontMetrics(self.font(bold, italic)).horizontalAdvance(text)
            known = self._texts[text, bold, italic] = shaped, advance
        return known
