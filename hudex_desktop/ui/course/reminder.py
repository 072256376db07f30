"""The learner's banner for an open exam, or else for homework that is still to be done."""

from __future__ import annotations

from collections.abc import Callable

from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.classmate import Classmate
from hudex_desktop.ui.widgets.banner import Banner


class Reminder(Banner):
    def __init__(self, classmate: Classmate, show_homework: Callable[[], object]) -> None:
        choices = {
            tr("Show my paper"): classmate.show_paper,
            tr("Show the homework"): show_homework,
            tr("Later"): lambda: self._dismiss(),
        }
        super().__init__("amber", dict(choices))
        self._classmate, self._dismissed = classmate, ""
        classmate.changed.connect(self._refresh)

    def _dismiss(self) -> None:
        self._dismissed = self.text.text()
        self.hide()

    def _refresh(self) -> None:
        paper, homework, text = self._classmate.paper, self._classmate.homework, ""
        for place, each in enumerate(self.buttons):
            each.setVisible(bool(paper) == (place == 0))
        if paper:
            text = tr("The class exam “{title}” is open.", title=paper.exam.title)
        elif days := [day for key, day in homework.due.items() if key not in homework.passed]:
            text = tr(
                "Drills to do as homework: {count}. The first is due on {day}.",
                count=len(days),
                day=formats.day(min(days)),
            )
        self.say("" if text == self._dismissed else text)
