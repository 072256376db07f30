"""One question with its answers: open, or marked and explained."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from string import ascii_uppercase

from qtpy.QtCore import QEvent, Qt
from qtpy.QtGui import QKeySequence, QMouseEvent, QShortcut
from qtpy.QtWidgets import QFrame, QLineEdit, QVBoxLayout, QWidget

from hudex_desktop.i18n import local_number, tr
from hudex_desktop.i18n.numbers import NumberError, read_number
from hudex_desktop.training.exam.question import Given, Question, number, places, with_unit
from hudex_desktop.ui.training.exam.parts import boxed, reading, said, source_of, topic_title
from hudex_desktop.ui.widgets.basics import button, label, point_at, row, say, stack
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
        self,
        question: Question,
        given: Given | None,
        changed: Callable[[Given | None], object] | None = None,
    ) -> None:
        """Without `changed`, it is marked."""
        super().__init__()
        self.question, self._given, self._changed = question, given, changed
        self.choices: list[Choice] = []
        self.box: QLineEdit | None = None
        text = reading(said(question.text), points=12)
        text.setContentsMargins(0, 0, 0, 8)
        layout = stack(self, label(topic_title(question.topic), "faint"), text)
        layout.setSpacing(6)
        if question.typed is None:
            self._add_choices(layout)
        elif changed:
            self._add_box(layout, said(question.typed.unit))
        else:
            for title, answer in answers_in_words(question, given).items():
                layout.addWidget(reading(f"{title}: {answer}", "strong"))
        if changed is None:
            layout.addSpacing(6)
            tone = "good" if question.accepts(given) else "red"
            layout.addWidget(reading(verdict(question, given), tone))
            if why := said(question.why):
                layout.addWidget(reading(why))
            layout.addWidget(label(source_of(question.rule), "faint", wrap=True))

    def take_focus(self, otherwise: QWidget) -> None:
        (self.box or otherwise).setFocus()

    def is_readable(self, *, or_empty: bool = True) -> bool:
        """If not, it says what to type instead."""
        try:
            if self.box and self._typed() is None and not or_empty:
                raise NumberError(tr("Type your answer first."))
        except NumberError as error:
            assert self.box
            say(self._refusal, str(error))
            point_at(self.box)
            return False
        return True

    def _add_choices(self, layout: QVBoxLayout) -> None:
        question, chosen = self.question, places(self._given)
        if question.form == "several":
            layout.addWidget(label(tr("Choose every right answer: one or more."), "amber"))
        for place, text in enumerate(question.choices):
            choice = Choice(place, said(text), partial(self._pick, place))
            if self._changed is None:
                choice.lock()
                if place in question.rights:
                    is_left_out = question.form == "several" and place not in chosen
                    note = tr("Right, but not chosen") if is_left_out else tr("Right answer")
                    choice.mark(note, "good")
                elif place in chosen:
                    choice.mark(tr("Your answer"), "red")
            elif place in chosen:
                choice.mark(tr("Your answer"), "bid", fill="selection")
            choice.paint_theme()
            layout.addWidget(choice)
            self.choices.append(choice)

    def _pick(self, place: int) -> None:
        assert self._changed
        if self.question.form == "several":
            self._changed(tuple(sorted({place}.symmetric_difference(places(self._given)))) or None)
        else:
            self._changed(place)

    def _add_box(self, layout: QVBoxLayout, unit: str) -> None:
        self.box, self._unit, self._refusal = QLineEdit(), unit, label("", "refusal", wrap=True)
        self.box.setAccessibleName(tr("Your answer"))
        self.box.setStyleSheet("font-size: 12pt")
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 24))
        if isinstance(self._given, str):
            self.box.setText(local_number(self._given))
        self.box.textChanged.connect(self._edited)
        layout.addLayout(
            row(
                reading(tr("Type the number:"), wrap=False),
                self.box,
                reading(unit, wrap=False),
                None,
            )
        )
        layout.addWidget(self._refusal)
        self._refusal.hide()

    def _typed(self) -> str | None:
        text = self.box.text().strip() if self.box else ""
        if text and self._unit and text.lower().endswith(self._unit.lower()):
            text = text[: -len(self._unit)]
        return f"{read_number(text, 'amount'):f}" if text else None

    def _edited(self, _: str) -> None:
        assert self._changed
        say(self._refusal, "")
        try:
            typed = self._typed()
        except NumberError:
            typed = None
        self._changed(typed)


def answer_in_words(question: Question, given: Given | None) -> str:
    if question.typed and isinstance(given, str):
        return said(with_unit(number(Decimal(given)), question.typed.unit))
    return "; ".join(said(question.choices[each]) for each in places(given))


def answers_in_words(question: Question, given: Given | None) -> dict[str, str]:
    """By their titles: the learner's, if it was given and wrong, and the right one."""
    own = answer_in_words(question, given)
    right = {tr("Right answer"): answer_in_words(question, question.rights)}
    return {tr("Your answer"): own, **right} if own and not question.accepts(given) else right


def verdict(question: Question, given: Given | None) -> str:
    if given is None:
        return tr("Not answered")
    return tr("Correct") if question.accepts(given) else tr("Incorrect")
