"""Questions one after another, each marked at once: a topic, generated ones, or revision."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sized

from qtpy.QtCore import Qt
from qtpy.QtGui import QKeyEvent

from hudex_desktop.i18n import tr
from hudex_desktop.training.exam.question import Given, Question
from hudex_desktop.ui.training.exam.card import Card
from hudex_desktop.ui.training.exam.guide import chapter_button
from hudex_desktop.ui.training.exam.parts import Page, reading, score, scrolled
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.training.exam.show_me import show_me_button
from hudex_desktop.ui.widgets.basics import button, label, row


class PracticePage(Page):
    def __init__(self, room: Room, title: Callable[[], str], questions: Iterable[Question]) -> None:
        super().__init__()
        self._room, self._title, self._questions = room, title, iter(questions)
        self._total = len(questions) if isinstance(questions, Sized) else None
        self._marks: list[bool] = []
        self._given: Given | None = None
        self._is_marked = False
        self.question = next(self._questions, None)

    def redraw(self) -> None:
        tally = label(score(self._marks) if self._marks else "", "strong")
        heading = row(label(self._title(), "title"), None, tally)
        back = button(tr("Back to the overview"), self._room.go_home)
        if self.question is None:
            none = tr("The rules in use leave no such question to ask.")
            ending = tr("That was the last question of this round.") if self._marks else none
            self.arrange(heading, reading(ending), row(back, None))
            back.setFocus()
            return
        question, marked = self.question, self._is_marked
        self.card = Card(question, self._given, None if marked else self._change)
        waits = not marked and question.form != "one"
        self.next = button(tr("Check the answer") if waits else tr("Next question"), self._go_on)
        self.next.setEnabled(self._given is not None or self.card.box is not None)
        counter = f"{len(self._marks) + (not marked)} / {self._total}    " if self._total else ""
        keys = tr("Keys: a letter chooses, Enter goes on.") if self.card.choices else ""
        hint = label(counter + keys, "faint")
        buttons = row(back, hint, None, *show_me_button(self._room, question), self.next)
        link = row(*(chapter_button(self._room, question) if marked else ()), None)
        self.arrange(heading, scrolled(self.card, link), buttons, grows=1)
        self.card.take_focus(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.question:
            self._go_on()
        else:
            super().keyPressEvent(event)

    def _change(self, given: Given | None) -> None:
        assert self.question
        self._given = given
        if self.question.form == "one":
            self._mark(self.question)
        elif self.question.form == "several":
            self.redraw()

    def _mark(self, question: Question) -> None:
        self._is_marked = True
        self._marks.append(question.accepts(self._given))
        self._room.progress.record(question, self._marks[-1])
        self._room.redraw()

    def _go_on(self) -> None:
        assert self.question
        if self._is_marked:
            self.question, self._given, self._is_marked = next(self._questions, None), None, False
            self.redraw()
        elif self.card.is_readable(or_empty=False) and self._given is not None:
            self._mark(self.question)
