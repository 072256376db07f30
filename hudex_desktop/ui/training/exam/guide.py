"""The study guide, a topic at a time."""

from __future__ import annotations

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QListWidget, QPushButton

from hudex_desktop.i18n import language, tr
from hudex_desktop.training.exam.question import TOPICS, Question
from hudex_desktop.training.exam.study import chapters, study_page
from hudex_desktop.ui.training.exam.parts import Page, said, topic_title
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.widgets.basics import button, row
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.markdown import MarkdownText


class GuideText(MarkdownText):
    def __init__(self, room: Room) -> None:
        super().__init__(tr("Study guide"))
        self._room = room

    def turn_to(self, topic: str, chapter: str = "") -> None:
        page = study_page(topic, language(), self._room.bank.rules)
        self.show_page(page, said(chapters()[chapter]) if chapter else "")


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
