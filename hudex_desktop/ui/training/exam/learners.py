"""Whose progress is being kept."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection

from qtpy.QtWidgets import QComboBox, QLineEdit, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.training.exam.progress import LONGEST_NAME
from hudex_desktop.ui.training.exam.parts import Page, learner_title
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.widgets.basics import button, label, point_at, row, say
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.tasks import ask


class NameDialog(Dialog):
    def __init__(self, parent: QWidget, name: str, taken: Collection[str]) -> None:
        super().__init__(parent, tr("The learner's name"))
        self.name, self._taken = name, {each.casefold() for each in taken}
        self.box, self.refusal = QLineEdit(name), self.paragraph(tone="refusal")
        self.box.setMaxLength(LONGEST_NAME)
        self.box.setAccessibleName(self.windowTitle())
        self.box.selectAll()
        note = self.paragraph(tr("It is printed on the results of mock exams."), "faint")
        save, back = (
            button(tr("Save"), self.accept, default=True),
            button(tr("Go back"), self.reject),
        )
        self.arrange(note, self.box, self.refusal, row(None, save, back))

    def accept(self) -> None:
        self.name = unicodedata.normalize("NFC", " ".join(self.box.text().split()))
        if not self.name:
            say(self.refusal, tr("Type the learner's name."))
        elif self.name.casefold() in self._taken:
            say(self.refusal, tr("Another learner has this name."))
        else:
            super().accept()
            return
        point_at(self.box)


class LearnerBar(Page):
    def __init__(self, room: Room) -> None:
        super().__init__()
        self._room, self._progress = room, room.progress

    def redraw(self) -> None:
        start, self.names = self._room.tasks.start, QComboBox()
        for number, name in self._progress.learners().items():
            self.names.addItem(learner_title(name), number)
        self.names.setCurrentIndex(self.names.findData(self._progress.learner))
        self.names.setAccessibleName(tr("Learner"))
        self.names.setFixedWidth(self.fontMetrics().averageCharWidth() * 34)
        self.names.currentIndexChanged.connect(self._choose)
        line = row(
            label(tr("Learner")),
            self.names,
            button(tr("New learner…"), lambda: start(self._name(new=True))),
            button(tr("Change the name…"), lambda: start(self._name(new=False))),
            button(tr("Remove the learner…"), lambda: start(self._remove())),
            None,
            label(tr("Rules in use: {rules}", rules=self._room.bank.rules.name), "faint"),
        )
        self.arrange(line, grows=0)

    def _choose(self, place: int) -> None:
        self._progress.choose(self.names.itemData(place))
        self._room.redraw()
        self.names.setFocus()

    async def _name(self, *, new: bool) -> None:
        progress = self._progress
        others = progress.learners()
        own = "" if new else others.pop(progress.learner, "")
        dialog = NameDialog(self, own, [learner_title(each) for each in others.values()])
        if await ask(dialog):
            (progress.add_learner if new else progress.rename_learner)(dialog.name)
            self._room.redraw()

    async def _remove(self) -> None:
        words = tr(
            "All the answers and mock exams of {name} are deleted. It cannot be undone.",
            name=self._room.learner_name,
        )
        if await ask(Message(self, tr("Remove the learner?"), words, tr("Remove"))):
            self._progress.remove_learner()
            self._room.redraw()
