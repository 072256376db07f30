"""Chooses a shipped scenario or one's own file, and shows what it holds or what is wrong in it."""

from __future__ import annotations

import shutil
from pathlib import Path

from qtpy.QtCore import Signal
from qtpy.QtWidgets import QComboBox, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate
from hudex_desktop.training.scenarios.scenario_file import (
    ScenarioFile,
    read_scenario,
    shipped_files,
)
from hudex_desktop.ui.course.rounds.outline import outline
from hudex_desktop.ui.course.rounds.text import Reader, Text
from hudex_desktop.ui.course.rounds.words import said
from hudex_desktop.ui.widgets.basics import button, label, row, say, stack
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.tasks import Tasks


class Picker(QWidget):
    changed = Signal()

    def __init__(self, tasks: Tasks, *, with_timetable: bool) -> None:
        super().__init__()
        self.file: ScenarioFile | None = None
        self._with_timetable = with_timetable
        self.choices, self.outline = QComboBox(), Reader(tr("What will happen"))
        self.choices.setAccessibleName(tr("Scenario"))
        self.choices.setMaxVisibleItems(20)
        self.problem = label(tone="refusal", wrap=True)
        self.open_file = button(tr("Open a file…"), lambda: tasks.start(self._open()))
        self.save_copy = button(tr("Save a copy to edit…"), lambda: tasks.start(self._copy()))
        top = row(self.choices, self.open_file, self.save_copy)
        top.setStretch(0, 1)
        stack(self, top, self.problem, self.outline).setSpacing(8)
        for path in shipped_files():
            self.choices.addItem(said(read_scenario(path).scenario.title), str(path))
        self.choices.currentIndexChanged.connect(lambda *_: self.read())
        self.read()

    def read(self) -> ScenarioFile | None:
        """From the disk again, since the file may have been edited meanwhile."""
        before = self.file
        try:
            self.file = read_scenario(Path(self.choices.currentData()))
            page = outline(self.file.scenario, with_timetable=self._with_timetable)
            say(self.problem, "")
        except hudex.BadFileError as error:
            self.file, page = None, Text()
            say(self.problem, translate(error))
        self.outline.show_text(page)
        if self.file != before:
            self.outline.verticalScrollBar().setValue(0)
            self.changed.emit()
        return self.file

    def _add(self, path: Path) -> None:
        """A faulty file is listed too, so that it is read again once it is mended."""
        if self.choices.findData(str(path)) < 0:
            self.choices.addItem(path.name[:60], str(path))
        self.choices.setCurrentIndex(self.choices.findData(str(path)))
        self.read()

    async def _open(self) -> None:
        if path := await choose_file(self, tr("Scenario"), tr("Scenario") + " (*.toml *.txt)"):
            self._add(path)

    async def _copy(self) -> None:
        source, kinds = Path(self.choices.currentData()), tr("Scenario") + " (*.toml)"
        if path := await choose_file(self, tr("Scenario"), kinds, "my-scenario.toml"):
            try:
                if path != source:
                    shutil.copyfile(source, path)
            except OSError as error:
                say(self.problem, f"{tr('Nothing was saved')}: {translate(error)}")
            else:
                self._add(path)
