"""The instructor's form for a class exam. The paper is made here, and kept by the exchange."""

from __future__ import annotations

from datetime import datetime, timezone
from pathlib import Path
from random import SystemRandom

from qtpy.QtGui import QTextCursor
from qtpy.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate
from hudex_desktop.training.exam import papers
from hudex_desktop.training.exam.bank import Bank, entries_in
from hudex_desktop.training.exam.history import History
from hudex_desktop.training.exam.question_file import SUFFIXES
from hudex_desktop.training.exam.sitting import LENGTHS, MINUTES, PASS_MARKS, Settings
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import CommandDialog
from hudex_desktop.ui.training.exam.parts import said
from hudex_desktop.ui.widgets.basics import button, point_at, row, say
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.fields import RangeBox, TypingError, choice
from hudex_desktop.ui.widgets.file_dialogs import choose_file


class SetExam(CommandDialog):
    def __init__(self, parent: QWidget, desk: Desk, bank: Bank, number: int) -> None:
        super().__init__(parent, desk, tr("Set a class exam"), tr("Start the exam"))
        self._bank, self._chance, usual = bank, SystemRandom(), Settings()
        self._drawn: list[hudex.Question] = []
        # By the file's path.
        self._own: dict[str, list[hudex.Question]] = {}
        self.title = QLineEdit(tr("Exam {number}", number=number))
        self.source = choice({"": tr("Drawn from all topics, as in a mock exam")})
        self.length = RangeBox(tr("Questions"), LENGTHS, usual.questions)
        self.minutes = RangeBox(tr("Minutes"), MINUTES, usual.minutes)
        self.pass_mark = RangeBox(tr("Pass mark, %"), PASS_MARKS, usual.pass_percent)
        self.open_file = button(tr("From a file…"), lambda: desk.tasks.start(self._open_file()))
        self.read = button(tr("Read the paper…"), self._read)
        self.source.currentIndexChanged.connect(self._follow_source)
        form = QFormLayout()
        form.addRow(tr("Title"), self.title)
        form.addRow(tr("Paper"), row(self.source, self.open_file))
        for box in (self.length, self.minutes, self.pass_mark):
            form.addRow(box.accessibleName(), box)
        text = tr(
            "The paper opens at once on every learner's screen, in their own language. The"
            " program's questions are also in everyone's exam practice. For questions that nobody"
            " has seen, use a file of your own."
        )
        buttons = row(self.read, None, self.send_button, self.close_button)
        self.arrange(self.paragraph(text, "faint"), form, self.refusal, buttons)
        self.title.selectAll()

    async def deliver(self) -> hudex.Reply:
        command = hudex.StartExam(
            title=self.title.text(),
            questions=tuple(self._questions()),
            minutes=_value(self.minutes),
            pass_percent=_value(self.pass_mark),
            held_at=datetime.now(timezone.utc),
        )
        return await self.desk.operator.send(command)

    def _questions(self) -> list[hudex.Question]:
        """The paper that was read is the one that is set."""
        if path := self.source.currentData():
            return self._own[path]
        if len(self._drawn) != (length := _value(self.length)):
            settings, now = Settings(length), datetime.now(timezone.utc)
            drawn = papers.mock_exam(self._bank, settings, History(()), self._chance, now)
            self._drawn = drawn.questions
        return self._drawn

    def _follow_source(self, *_: object) -> None:
        own = self._own.get(self.source.currentData())
        self.length.setEnabled(own is None)
        self.length.show_text(str(Settings().questions if own is None else len(own)))

    async def _open_file(self) -> None:
        kinds = tr("Question files") + f" ({' '.join('*' + each for each in SUFFIXES)})"
        if path := await choose_file(self, tr("Own questions"), kinds):
            self._use(path)

    def _use(self, path: Path) -> None:
        try:
            entries = entries_in(path, self._bank.rules)
        except hudex.BadFileError as error:
            say(self.refusal, translate(error))
            return
        say(self.refusal, "")
        self._own[str(path)] = [each.ask(self._chance) for each in entries]
        if self.source.findData(str(path)) < 0:
            self.source.addItem(path.name[:40], str(path))
        self.source.setCurrentIndex(self.source.findData(str(path)))
        self._follow_source()

    def _read(self) -> None:
        try:
            questions = self._questions()
        except TypingError as error:
            say(self.refusal, translate(error))
            point_at(error.field)
            return
        dialog, text = Dialog(self, tr("The paper, without its answers")), QPlainTextEdit()
        text.setReadOnly(True)
        text.setAccessibleName(dialog.windowTitle())
        for number, each in enumerate(questions, 1):
            choices = [f"    – {said(choice)}" for choice in each.sealed().choices]
            text.appendPlainText("\n".join([f"{number}. {said(each.text)}", *choices, ""]))
        text.moveCursor(QTextCursor.MoveOperation.Start)
        dialog.arrange(text, row(None, button(tr("Close"), dialog.reject)), resizable=True)
        dialog.resize(820, 560)
        dialog.present()


def _value(box: RangeBox) -> int:
    if not box.is_valid():
        raise TypingError(box, f"{box.accessibleName()}: {box.toolTip()}")
    return box.value()
