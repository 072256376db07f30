"""The study guide, a topic at a time."""

from __future__ import annotations

from qtpy.QtGui import QColor, QTextCursor, QTextDocument, QTextFormat, QTextFrameFormat, QTextTable
from qtpy.QtWidgets import QListWidget, QTextBrowser

from hudex_desktop.i18n import language, tr
from hudex_desktop.training.exam.question import TOPICS
from hudex_desktop.training.exam.study import study_page
from hudex_desktop.ui.training.exam.parts import Page, topic_title
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.widgets.basics import button, row
from hudex_desktop.ui.widgets.theme import colours


class GuidePage(Page):
    def __init__(self, room: Room) -> None:
        super().__init__()
        self._room, self.topic = room, next(iter(TOPICS))

    def redraw(self) -> None:
        self.topics, self.text = QListWidget(), QTextBrowser()
        titles = [topic_title(each) for each in TOPICS]
        self.topics.addItems(titles)
        self.topics.setAccessibleName(tr("The six topics"))
        self.topics.setSpacing(4)
        self.topics.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, titles)) + 32)
        self.text.setAccessibleName(tr("Study guide"))
        self.text.setOpenLinks(False)
        self.text.document().setDocumentMargin(16)
        font = self.text.font()
        font.setPointSize(11)
        self.text.setFont(font)
        self.topics.currentRowChanged.connect(self._choose)
        self.topics.setCurrentRow(list(TOPICS).index(self.topic))
        practise = button(tr("Practise this topic"), lambda: self._room.practise(self.topic))
        self.arrange(row(self.topics, self.text), row(None, practise), grows=0)

    def _choose(self, place: int) -> None:
        self.topic = list(TOPICS)[place]
        self.text.setMarkdown(study_page(self.topic, language(), self._room.bank.rules))
        _style(self.text.document())


def _style(document: QTextDocument) -> None:
    """Style sheets do not reach Markdown, and Qt's own look for it is cramped."""
    theme, block = colours(), document.begin()
    while block.isValid():
        cursor, look = QTextCursor(block), block.blockFormat()
        if not cursor.currentTable():
            look.setTopMargin(18 if look.headingLevel() else 3 if block.textList() else 8)
            look.setBottomMargin(3 if block.textList() else 8)
            if look.intProperty(QTextFormat.Property.BlockQuoteLevel):
                look.setBackground(QColor(theme.heading))
            cursor.setBlockFormat(look)
        block = block.next()
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            frame = table.format()
            frame.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            frame.setBorderBrush(QColor(theme.line))
            frame.setBorder(1)
            frame.setBorderCollapse(True)
            frame.setCellPadding(4)
            frame.setTopMargin(8)
            table.setFormat(frame)
