"""A marked exam: its result, and each question with its explanation."""

from __future__ import annotations

from qtpy.QtGui import QColor
from qtpy.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.training.exam.sitting import Sitting
from hudex_desktop.ui.training.exam.card import Card, verdict
from hudex_desktop.ui.training.exam.guide import chapter_button
from hudex_desktop.ui.training.exam.parts import Page, score, scrolled, topic_title
from hudex_desktop.ui.training.exam.result_sheet import conditions, outcome, result_html
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.training.exam.show_me import show_me_button
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.pdf import write_pdf
from hudex_desktop.ui.widgets.theme import colours


class _Shown(Page):
    def __init__(self, room: Room, sitting: Sitting) -> None:
        super().__init__()
        self._room, self._sitting = room, sitting

    def show_question(self, place: int) -> None:
        question = self._sitting.questions[place]
        self.card = Card(question, self._sitting.answers[place])
        links = (*chapter_button(self._room, question), *show_me_button(self._room, question))
        self.arrange(scrolled(self.card, row(*links, None)), grows=0)


class ReviewPage(Page):
    def __init__(self, room: Room, sitting: Sitting) -> None:
        super().__init__()
        self._room, self.sitting = room, sitting
        self._place = next((place for place, mark in enumerate(sitting.marks) if not mark), 0)

    def heading(self) -> str:
        return tr("Mock exam result")

    def learner(self) -> str:
        return self._room.learner_name

    def notes(self) -> list[QWidget]:
        return []

    def redraw(self) -> None:
        sitting = self.sitting
        result = label(outcome(sitting), "good" if sitting.passed else "red")
        result.setStyleSheet("font-size: 13pt")
        topics = QGridLayout()
        for place, (topic, marks) in enumerate(sitting.by_topic().items()):
            topics.addWidget(label(f"{topic_title(topic)}: {score(marks)}"), *divmod(place, 3))
        self.shown, self.questions = _Shown(self._room, sitting), QListWidget()
        self.questions.setAccessibleName(tr("Questions"))
        self.questions.setFixedWidth(self.fontMetrics().averageCharWidth() * 30)
        for number, (question, given) in enumerate(zip(sitting.questions, sitting.answers), 1):
            item = QListWidgetItem(f"{number}.  {verdict(question, given)}")
            if not question.accepts(given):
                item.setForeground(QColor(colours().red))
            self.questions.addItem(item)
        self.questions.currentRowChanged.connect(self._choose)
        self.questions.setCurrentRow(self._place)
        save = button(tr("Save as PDF…"), lambda: self._room.tasks.start(self._save()))
        self.note = label(tone="good")
        notes = self.notes()
        self.arrange(
            *notes,
            result,
            label(conditions(sitting), "faint", wrap=True),
            topics,
            row(self.questions, self.shown),
            row(button(tr("Back to the overview"), self._room.go_home), None, self.note, save),
            grows=len(notes) + 3,
        )
        self.questions.setFocus()

    def _choose(self, place: int) -> None:
        if place >= 0:
            self._place = place
            self.shown.show_question(place)

    async def _save(self) -> None:
        title, room = self.heading(), self._room
        html = result_html(self.sitting, self.learner(), title)
        path = await choose_file(
            self, title, "PDF (*.pdf)", f"exam-{self.sitting.started:%Y-%m-%d}.pdf"
        )
        if path is None:
            return
        try:
            write_pdf(path, html, title)
        except OSError as error:
            cause = tr("Cannot write {path}: {cause}", path=path, cause=error)
            Message(room, tr("Nothing was saved"), cause).present()
        else:
            self.note.setText(tr("The result is saved as {name}.", name=path.name))
