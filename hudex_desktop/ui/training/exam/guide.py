"""The study guide, a topic at a time."""

from __future__ import annotations

from qtpy.QtCore import Qt, QTimer
from qtpy.QtGui import QColor, QTextCursor, QTextDocument, QTextFormat, QTextFrameFormat, QTextTable
from qtpy.QtWidgets import QListWidget, QPushButton, QTextBrowser

from hudex_desktop.i18n import language, tr
from hudex_desktop.training.exam.question import TOPICS, Question
from hudex_desktop.training.exam.study import chapters, study_page
from hudex_desktop.ui.training.exam.parts import Page, said, topic_title
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.widgets.basics import button, row
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.theme import colours


class GuideText(QTextBrowser):
    def __init__(self, room: Room) -> None:
        super().__init__()
        self._room, self._heading = room, ""
        self.setAccessibleName(tr("Study guide"))
        self.setOpenLinks(False)
        self.document().setDocumentMargin(16)
        font = self.font()
        font.setPointSize(11)
        self.setFont(font)
        # A heading's place is known only once the page is laid out in its window.
        self._laid_out = QTimer(self)
        self._laid_out.setSingleShot(True)
        self._laid_out.timeout.connect(self._scroll)

    def turn_to(self, topic: str, chapter: str = "") -> None:
        self.setMarkdown(study_page(topic, language(), self._room.bank.rules))
        _style(self.document())
        self._heading = said(chapters()[chapter]) if chapter else ""
        self._laid_out.start(0)

    def _scroll(self) -> None:
        block = self.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel() and block.text() == self._heading:
                self.setTextCursor(QTextCursor(block))
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top) - 8)
            block = block.next()


class ChapterDialog(Dialog):
    """Over the question, so that the round of practice is not lost."""

    def __init__(self, room: Room, topic: str, chapter: str) -> None:
        super().__init__(room, tr("Study guide") + f" – {topic_title(topic)}")
        self.text = GuideText(room)
        back = button(tr("Back to the question"), self.accept, default=True)
        self.arrange(self.text, row(None, back), resizable=True)
        self.resize(room.width() * 5 // 6, room.height() * 5 // 6)
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.text.turn_to(topic, chapter)


def chapter_button(room: Room, question: Question) -> list[QPushButton]:
    """None for a question of no topic. One of no known chapter leads to its topic."""
    chapter = question.chapter if question.chapter in chapters() else ""
    topic = chapter.partition("/")[0] or question.topic
    if topic not in TOPICS:
        return []
    title = said(chapters()[chapter]) if chapter else topic_title(topic)
    words = tr("Read in the study guide: {chapter}", chapter=title)
    made = button(words, lambda: ChapterDialog(room, topic, chapter).present())
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return [made]


class GuidePage(Page):
    def __init__(self, room: Room) -> None:
        super().__init__()
        self._room, self.topic, self.chapter = room, next(iter(TOPICS)), ""

    def redraw(self) -> None:
        self.topics, self.text = QListWidget(), GuideText(self._room)
        titles = [topic_title(each) for each in TOPICS]
        self.topics.addItems(titles)
        self.topics.setAccessibleName(tr("The six topics"))
        self.topics.setSpacing(4)
        self.topics.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, titles)) + 32)
        self.topics.currentRowChanged.connect(self._choose)
        self.topics.setCurrentRow(list(TOPICS).index(self.topic))
        practise = button(tr("Practise this topic"), lambda: self._room.practise(self.topic))
        self.arrange(row(self.topics, self.text), row(None, practise), grows=0)

    def _choose(self, place: int) -> None:
        self.topic = list(TOPICS)[place]
        self.text.turn_to(self.topic, self.chapter)
        self.chapter = ""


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
