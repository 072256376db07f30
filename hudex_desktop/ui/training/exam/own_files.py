"""An instructor's question files: adding them, and what is wrong in them."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QLayout, QWidget

from hudex_desktop.client import BadFileError
from hudex_desktop.i18n import tr, translate
from hudex_desktop.training.exam import bank, papers
from hudex_desktop.training.exam.question import TOPICS
from hudex_desktop.training.exam.question_file import SUFFIXES
from hudex_desktop.ui.training.exam.parts import Page, scrolled, topic_title
from hudex_desktop.ui.training.exam.practice import PracticePage
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.fields import choice
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.tasks import ask


class OwnFilesPage(Page):
    def __init__(self, room: Room) -> None:
        super().__init__()
        self._room, self._data = room, room.shell.data_folder.root

    def redraw(self) -> None:
        start = self._room.tasks.start
        about = label(
            tr(
                "Instructors can add questions of their own: a spreadsheet (.xlsx or .csv), a file"
                " in Moodle's Aiken or GIFT format, or TOML, which can have both languages. They"
                " join their topics in practice, revision and mock exams.\n\nAdded files are kept"
                " in {folder}, and reread when they change.",
                folder=bank.own_folder(self._data),
            ),
            wrap=True,
        )
        about.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = row(
            button(
                tr("Save an example spreadsheet…"), lambda: start(self._save(bank.SHEET_EXAMPLE))
            ),
            button(tr("Save an example in TOML…"), lambda: start(self._save(bank.EXAMPLE))),
            button(tr("Add a question file…"), lambda: start(self._add())),
            None,
        )
        files = [part for file in self._room.bank.files for part in self._lines(file)]
        empty = [] if files else [label(tr("No question file has been added."), "faint")]
        self.arrange(about, buttons, scrolled(*files, *empty), grows=2)

    def _lines(self, file: bank.OwnFile) -> list[QWidget | QLayout]:
        name = label(file.path.name, "strong")
        remove = button(tr("Remove"), lambda: self._room.tasks.start(self._remove(file.path)))
        if file.problem:
            left_out = label(tr("Left out until it is mended"), "red")
            faults = label(translate(file.problem), "refusal", wrap=True)
            return [row(name, left_out, None, remove), faults]
        count = label(tr("Questions: {count}", count=file.questions), "faint")
        practise = button(tr("Practise"), partial(self._practise, file.path))
        line = row(name, count, None, practise, remove)
        if not file.lacks_topics:
            return [line]
        titles = {"": tr("None: left out of mock exams"), **{t: topic_title(t) for t in TOPICS}}
        asked, topic = (
            label(tr("Topic of its questions that name none:")),
            choice(titles, file.topic),
        )
        topic.setAccessibleName(asked.text())
        topic.activated.connect(lambda _: self._file_under(file, topic.currentData()))
        return [line, row(asked, topic, None)]

    def _file_under(self, file: bank.OwnFile, topic: str) -> None:
        if topic != file.topic:
            try:
                bank.file_under(file.path, topic, self._data)
            except OSError as error:
                self._cannot_write(file.path, error)
            self._room.tasks.start(self._room.refresh())

    def _practise(self, path: Path) -> None:
        room = self._room
        questions = papers.own_practice(room.bank, path, room.chance)
        room.visit(PracticePage(room, lambda: path.name, questions))

    async def _save(self, example: Path) -> None:
        kinds = f"{example.suffix[1:].upper()} (*{example.suffix})"
        if path := await choose_file(self, tr("Own questions"), kinds, example.name):
            try:
                path.write_bytes(example.read_bytes())
            except OSError as error:
                self._cannot_write(path, error)

    async def _add(self) -> None:
        kinds = tr("Question files") + f" ({' '.join('*' + each for each in SUFFIXES)})"
        source = await choose_file(self, tr("Own questions"), kinds)
        if source is None:
            return
        target = bank.own_target(source, self._data)
        if target.exists():
            words = tr("A question file called {name} has been added already.", name=target.name)
            if not await ask(Message(self, tr("Replace the file?"), words, tr("Replace it"))):
                return
        try:
            bank.add_own_file(source, self._data)
        except BadFileError as error:
            Message(self, tr("No question was added"), translate(error)).present()
        except OSError as error:
            self._cannot_write(target, error)
        await self._room.refresh()

    async def _remove(self, path: Path) -> None:
        words = tr("This deletes {path}.", path=path)
        if await ask(Message(self, tr("Remove the question file?"), words, tr("Remove"))):
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                self._cannot_write(path, error)
            await self._room.refresh()

    def _cannot_write(self, path: Path, error: OSError) -> None:
        cause = tr("Cannot write {path}: {cause}", path=path, cause=error)
        Message(self, tr("Nothing was saved"), cause).present()
