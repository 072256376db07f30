"""An exam that is being written: one question at a time, a map of them all, and a clock."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qtpy.QtCore import Qt, QTimer
from qtpy.QtGui import QKeyEvent
from qtpy.QtWidgets import QGridLayout, QPushButton, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.training.exam.question import Given
from hudex_desktop.training.exam.sitting import Sitting
from hudex_desktop.ui.training.exam.card import Card
from hudex_desktop.ui.training.exam.parts import Page, boxed, minutes_and_seconds, scrolled
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.widgets.basics import button, label, row, set_tone, tick
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.tasks import ask
from hudex_desktop.ui.widgets.theme import colours

_TICK_MILLISECONDS = 250
_HURRY_SECONDS = 120
_MAP_COLUMNS = 20


class PaperPage(Page):
    def __init__(self, room: Room, sitting: Sitting) -> None:
        super().__init__()
        self.room, self.sitting = room, sitting
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.tick)
        self._timer.start(_TICK_MILLISECONDS)

    def seconds_left(self) -> float:
        return self.sitting.seconds_left

    def save(self) -> None:
        raise NotImplementedError

    def tick(self) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """The learner has handed it in."""
        raise NotImplementedError

    def draw(self, *, leave: Sequence[QWidget] = (), notes: Sequence[QWidget] = ()) -> None:
        sitting, place = self.sitting, self.sitting.position
        count = len(sitting.questions)
        self.clock = label()
        self.clock.setStyleSheet("font-size: 13pt")
        self.show_time()
        title = label(tr("Question {number} of {count}", number=place + 1, count=count), "title")
        self.card = Card(sitting.questions[place], sitting.answers[place], self._answer)
        self.flag = tick(tr("Come back to this one"), place in sitting.flagged)
        self.flag.toggled.connect(self._flag)
        before = button(tr("Previous question"), partial(self._go_to, place - 1))
        after = button(tr("Next question"), partial(self._go_to, place + 1))
        before.setEnabled(place > 0)
        after.setEnabled(place + 1 < count)
        hand_in = button(tr("Hand in…"), lambda: self.room.tasks.start(self._hand_in()))
        buttons = row(*leave, hand_in, None, self.flag, before, after)
        heading = row(title, None, self.clock)
        # Notes come and go, so they stand where they cannot move a choice under the pointer.
        self.arrange(heading, scrolled(self.card), *notes, self._map(), buttons, grows=1)
        self.card.take_focus(self)

    def leave(self) -> None:
        self._timer.stop()
        for question in self.room.findChildren(Message):
            question.reject()
        self.save()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_PageDown):
            self._go_to(self.sitting.position + 1)
        elif event.key() == Qt.Key.Key_PageUp:
            self._go_to(self.sitting.position - 1)
        else:
            super().keyPressEvent(event)

    def _map(self) -> QGridLayout:
        grid, sitting = QGridLayout(), self.sitting
        grid.setSpacing(2)
        self.places: list[QPushButton] = []
        for place in range(len(sitting.answers)):
            title = f"{place + 1}{'?' * (place in sitting.flagged)}"
            made = button(title, partial(self._go_to, place))
            made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            grid.addWidget(made, *divmod(place, _MAP_COLUMNS))
            self.places.append(made)
        for column in range(_MAP_COLUMNS):
            grid.setColumnStretch(column, 1)
        # Before they are shown, or at their usual width they would widen the window.
        self._paint_map()
        return grid

    def _paint_map(self) -> None:
        theme = colours()
        for place, (made, given) in enumerate(zip(self.places, self.sitting.answers)):
            fill = theme.base if given is None else theme.selection
            edge = theme.text if place == self.sitting.position else theme.line
            made.setStyleSheet(boxed(fill, edge) + "padding:2px")
            made.setAccessibleDescription(tr("Not answered") if given is None else "")

    def _answer(self, given: Given | None) -> None:
        self.sitting.answers[self.sitting.position] = given
        if self.card.box:
            # A redraw would take the box from under the learner's fingers.
            self.save()
            self._paint_map()
        else:
            self._changed()

    def _flag(self, on: bool) -> None:
        flagged = self.sitting.flagged
        (flagged.add if on else flagged.discard)(self.sitting.position)
        self._changed()

    def _go_to(self, place: int) -> None:
        if self.card.is_readable() and 0 <= place < len(self.sitting.questions):
            self.sitting.position = place
            self._changed()

    def _changed(self) -> None:
        self.save()
        self.room.redraw()

    def show_time(self) -> None:
        left = self.seconds_left()
        self.clock.setText(tr("Time left: {time}", time=minutes_and_seconds(left)))
        set_tone(self.clock, "red" if left <= _HURRY_SECONDS else "strong")

    async def _hand_in(self) -> None:
        if not self.card.is_readable():
            return
        sitting = self.sitting
        text = tr(
            "Unanswered, and so counted as wrong: {open}. Marked to come back to: {flagged}.",
            open=sitting.answers.count(None),
            flagged=len(sitting.flagged),
        )
        sure = Message(self, tr("Hand in the exam?"), text, tr("Hand in"))
        if await ask(sure) and not sitting.finished:
            self.finish()
