"""Questions one after another, each marked at once: a topic, generated ones, or revision."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sized

from qtpy.QtCore import Qt
from qtpy.QtGui import QKeyEvent

from hudex_desktop.i18n import tr
from hudex_desktop.training.exam.question import Question
from hudex_desktop.ui.training.exam.card import Card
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
        self._given: int | None = None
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
        answered = self._given is not None
        self.card = Card(self.question, self._given, None if answered else self._answer)
        self.next = button(tr("Next question"), self._go_on)
        self.next.setEnabled(answered)
        place = len(self._marks) + (not answered)
        counter = f"{place} / {self._total}    " if self._total else ""
        hint = label(counter + tr("Keys: A to D answer, Enter goes on."), "faint")
        buttons = row(back, hint, None, *show_me_button(self._room, self.question), self.next)
        self.arrange(heading, scrolled(self.card), buttons, grows=1)
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._given is not None:
            self._go_on()
        else:
            super().keyPressEvent(event)

    def _answer(self, given: int) -> None:
        assert self.question
        self._given = given
        self._marks.append(given == self.question.right)
        self._room.progress.record(self.question, self._marks[-1])
        self._room.redraw()

    def _go_on(self) -> None:
        self.question, self._given = next(self._questions, None), None
        self.redraw()
