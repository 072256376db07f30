"""One question with its answers: open, or marked and explained."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from string import ascii_uppercase

from qtpy.QtCore import QEvent, Qt
from qtpy.QtGui import QKeySequence, QMouseEvent, QShortcut
from qtpy.QtWidgets import QFrame, QWidget

from hudex_desktop.i18n import tr, translate_rule
from hudex_desktop.training.exam.question import Question
from hudex_desktop.ui.training.exam.parts import boxed, reading, said, topic_title
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.theme import colours


class Choice(QFrame):
    """A button cannot wrap its text, so the whole frame stands in for the one with the letter."""

    def __init__(self, place: int, text: str, pick: Callable[[], object]) -> None:
        super().__init__()
        self.letter, self.text, self.note = (
            button(ascii_uppercase[place], pick),
            reading(text),
            label(),
        )
        self.letter.setFixedWidth(self.fontMetrics().height() * 2)
        self.letter.setAccessibleName(f"{ascii_uppercase[place]}: {text}")
        self._fill, self._edge = "base", "line"
        line = row(self.letter, self.text, self.note)
        line.setStretch(1, 1)
        stack(self, line, margin=8)
        self.setObjectName("choice")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._keys = [
            QShortcut(QKeySequence(key), self) for key in (ascii_uppercase[place], str(place + 1))
        ]
        for key in self._keys:
            key.activated.connect(self.letter.click)

    def mark(self, note: str, edge: str, *, fill: str = "base") -> None:
        """In words as well as in colour. `edge` and `fill` name colours of the theme."""
        self.note.setText(note)
        self.note.setProperty("tone", edge if edge in ("good", "red") else "strong")
        self._fill, self._edge = fill, edge

    def lock(self) -> None:
        self.letter.setEnabled(False)
        self.unsetCursor()

    def paint_theme(self) -> None:
        fill, edge = (getattr(colours(), each) for each in (self._fill, self._edge))
        look = "#choice{" + boxed(fill, edge) + "border-left-width:4px}"
        if look != self.styleSheet():
            self.setStyleSheet(look)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange and self.styleSheet():
            self.paint_theme()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.letter.click()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The second half of a double click on whatever opened this question is no answer."""


class Card(QWidget):
    def __init__(
        self, question: Question, given: int | None, pick: Callable[[int], object] | None = None
    ) -> None:
        """Without `pick`, it is marked."""
        super().__init__()
        self.question = question
        self.choices = [
            Choice(place, said(text), partial(pick or int, place))
            for place, text in enumerate(question.choices)
        ]
        text = reading(said(question.text), points=12)
        text.setContentsMargins(0, 0, 0, 8)
        layout = stack(self, label(topic_title(question.topic), "faint"), text, *self.choices)
        layout.setSpacing(6)
        if given is not None:
            self.choices[given].mark(tr("Your answer"), "bid", fill="selection")
        if pick is None:
            for each in self.choices:
                each.lock()
            if given is not None:
                self.choices[given].mark(tr("Your answer"), "red")
            self.choices[question.right].mark(tr("Right answer"), "good")
            tone = "good" if given == question.right else "red"
            layout.addSpacing(6)
            layout.addWidget(reading(verdict(question, given), tone))
            layout.addWidget(reading(said(question.why)))
            layout.addWidget(
                label(tr("Rule: {rule}", rule=translate_rule(question.rule)), "faint", wrap=True)
            )
        for each in self.choices:
            each.paint_theme()


def verdict(question: Question, given: int | None) -> str:
    if given is None:
        return tr("Not answered")
    return tr("Correct") if given == question.right else tr("Incorrect")
