"""A page of Markdown to read."""

from __future__ import annotations

import re
from collections.abc import Iterator

from qtpy.QtCore import QTimer
from qtpy.QtGui import QColor, QTextBlock, QTextCursor, QTextFormat, QTextFrameFormat, QTextTable
from qtpy.QtWidgets import QTextBrowser

from hudex_desktop.ui.widgets.theme import colours

MARGIN = 16


def anchor_of(heading: str) -> str:
    """What a link calls this heading after its #, as on GitHub. An anchor gives itself."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class MarkdownText(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._anchor = ""
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.document().setDocumentMargin(MARGIN)
        font = self.font()
        font.setPointSize(11)
        self.setFont(font)
        # A heading's place is known only once the page is laid out in its window.
        self.laid_out = QTimer(self)
        self.laid_out.setSingleShot(True)
        self.laid_out.timeout.connect(self._scroll)

    def show_page(self, text: str, heading: str = "") -> None:
        self.setMarkdown(text)
        self._style()
        self._anchor = anchor_of(heading)
        self.laid_out.start(0)

    def blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _scroll(self) -> None:
        for block in self.blocks():
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == self._anchor:
                self.setTextCursor(QTextCursor(block))
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top) - 8)
                return

    def _style(self) -> None:
        """Style sheets do not reach Markdown, and Qt's own look for it is cramped."""
        theme, edit = colours(), QTextCursor(self.document())
        # Otherwise the page is laid out again after every block.
        edit.beginEditBlock()
        for block in self.blocks():
            cursor, look = QTextCursor(block), block.blockFormat()
            if cursor.currentTable():
                continue
            is_code = look.hasProperty(QTextFormat.Property.BlockCodeLanguage)
            gap = 0 if is_code else 3 if block.textList() else 8
            look.setTopMargin(18 if look.headingLevel() else gap)
            look.setBottomMargin(gap)
            look.setNonBreakableLines(False)
            if is_code or look.intProperty(QTextFormat.Property.BlockQuoteLevel):
                look.setBackground(QColor(theme.heading))
            cursor.setBlockFormat(look)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                frame = table.format()
                frame.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                frame.setBorderBrush(QColor(theme.line))
                frame.setBorder(1)
                frame.setBorderCollapse(True)
                frame.setCellPadding(4)
                frame.setTopMargin(8)
                table.setFormat(frame)
        edit.endEditBlock()
