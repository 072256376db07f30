"""A class exam's pages in the exam window: the paper, and the paper once it is marked."""

from __future__ import annotations

from collections.abc import Callable

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.training.classwork.paper import ClassPaper, sitting_of
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.exam.paper import PaperPage
from hudex_desktop.ui.training.exam.parts import reading
from hudex_desktop.ui.training.exam.review import ReviewPage
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.training.exam.window import show_exam
from hudex_desktop.ui.widgets.basics import label, row, say


class ClassPaperPage(PaperPage):
    def __init__(self, room: Room, paper: ClassPaper, changed: Callable[[], object]) -> None:
        super().__init__(room, paper.sitting)
        self.paper, self._send = paper, changed

    def title(self) -> str:
        return tr("Class exam: {title}", title=self.paper.exam.title)

    def redraw(self) -> None:
        self.trouble, self.state = label("", "refusal", wrap=True), label(tone="faint")
        if self.sitting.finished:
            self.clock = reading("", points=13, wrap=False)
            text = tr("Your result appears here when the exam has ended for everyone.")
            heading = row(label(self.title(), "title"), None, self.clock)
            self.arrange(self.trouble, heading, self.state, reading(text))
        else:
            self.draw(notes=[self.trouble, self.state])
        self.tick()

    def seconds_left(self) -> float:
        return self.paper.seconds_left

    def save(self) -> None:
        self._send()

    def finish(self) -> None:
        self.sitting.finished = True
        self.save()
        self.room.redraw()

    def tick(self) -> None:
        self.show_time()
        paper, workspace = self.paper, self.room.shell.workspace
        client = workspace.desk.trader if workspace and not self.room.shell.exchange else None
        if not (client and client.connected):
            self.clock.setText(tr("Time left: not known"))
        if client is None or not (client.connected or client.next_try is not None):
            trouble = tr(
                "You are no longer in the session. Keep the program open, and join again under"
                " File > Join a session: your answers are then sent."
            )
        elif not client.connected:
            trouble = tr(
                "The connection is lost. Carry on, and keep the program open: your answers are sent"
                " as soon as it is back."
            )
        elif paper.exam.state == "waiting":
            trouble = tr("The clock stands for a moment, until the class is connected.")
        else:
            trouble = ""
        say(self.trouble, "" if paper.is_handed_in else trouble)
        if paper.is_handed_in:
            self.state.setText(tr("The exchange has your paper."))
        elif self.sitting.finished:
            self.state.setText(tr("Your paper is not handed in yet."))
        elif count := len(paper.unsent):
            self.state.setText(tr("Answers not stored yet: {count}", count=count))
        else:
            self.state.setText(tr("Your answers are stored."))


class MarkedPage(ReviewPage):
    def __init__(
        self, room: Room, exam: hudex.Exam, learner: hudex.Learner, rules: str, lost: int
    ) -> None:
        (paper,) = (each for each in exam.papers if each.user == learner.user)
        super().__init__(room, sitting_of(exam, paper, rules))
        self._exam, self._learner, self._lost = exam, learner, lost

    def title(self) -> str:
        return f"{self.heading()} – {self.learner()}"

    def heading(self) -> str:
        return tr("Class exam: {title}", title=self._exam.title)

    def notes(self) -> list[QWidget]:
        text = tr(
            "Answers that had not reached the exchange when the exam ended, and do not count:"
            " {count}. Tell your instructor.",
            count=self._lost,
        )
        lost = [label(text, "refusal", wrap=True)] if self._lost else []
        return [label(self.title(), "strong", wrap=True), *lost]

    def learner(self) -> str:
        return self._learner.name or self._learner.user


def show_paper(shell: Shell, paper: ClassPaper, changed: Callable[[], object]) -> None:
    shell.tasks.start(show_exam(shell, page=lambda room: ClassPaperPage(room, paper, changed)))


def show_marked(
    shell: Shell, exam: hudex.Exam, learner: hudex.Learner, rules: str, lost: int = 0
) -> None:
    shell.tasks.start(
        show_exam(shell, page=lambda room: MarkedPage(room, exam, learner, rules, lost))
    )
