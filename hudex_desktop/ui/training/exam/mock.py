"""The timed mock exam. Nothing is marked until it is handed in or its time is up."""

from __future__ import annotations

import time

from hudex_desktop.i18n import tr
from hudex_desktop.training.exam.sitting import Sitting
from hudex_desktop.ui.training.exam.paper import PaperPage
from hudex_desktop.ui.training.exam.review import ReviewPage
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.widgets.basics import button

_SAVE_EVERY_SECONDS = 5
# A computer that slept was interrupted, and that time is not the learner's.
_LONGEST_GAP_SECONDS = 5


class MockPage(PaperPage):
    def __init__(self, room: Room, sitting: Sitting) -> None:
        super().__init__(room, sitting)
        self._read_at = time.monotonic()
        self.save()

    def redraw(self) -> None:
        self.draw(leave=[button(tr("Pause and leave"), self.room.go_home)])

    def save(self) -> None:
        self._saved_at = self.sitting.seconds_used
        self.room.progress.save(self.sitting)

    def tick(self) -> None:
        before, self._read_at = self._read_at, time.monotonic()
        self.sitting.seconds_used += min(self._read_at - before, _LONGEST_GAP_SECONDS)
        self.show_time()
        if not self.sitting.seconds_left:
            self.finish()
        elif self.sitting.seconds_used - self._saved_at >= _SAVE_EVERY_SECONDS:
            self.save()

    def finish(self) -> None:
        self.sitting.finished = True
        self.room.visit(ReviewPage(self.room, self.sitting))
