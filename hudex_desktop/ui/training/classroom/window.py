"""The instructor's window: choose a scenario, start it for the class, and watch the ranking."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any

from qtpy.QtCore import Qt, QTimer
from qtpy.QtWidgets import QComboBox, QPlainTextEdit, QPushButton, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.exports.tables import export
from hudex_desktop.i18n import formats, language, tr, translate
from hudex_desktop.training.drills.crowd import carry_out
from hudex_desktop.training.scenarios.lesson import Lesson, check_fit, fits_before_the_close
from hudex_desktop.training.scenarios.scenario import Scenario
from hudex_desktop.training.scenarios.scenario_file import read_scenario, shipped_files
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.classroom.briefing import ENDS
from hudex_desktop.ui.training.classroom.words import COLUMNS, briefing, outline, ranking_notices
from hudex_desktop.ui.widgets.basics import button, label, row, say
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.table import Table
from hudex_desktop.ui.widgets.tasks import ask

_REFRESH_MILLISECONDS = 250
_MOST_PROBLEMS = 3


class Classroom(Dialog):
    """Closing it only hides it: the class plays on."""

    def __init__(self, shell: Shell, desk: Desk, lesson: Lesson | None) -> None:
        super().__init__(shell.window, tr("Class scenario"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.desk, self.lesson, self._tasks = desk, lesson, shell.tasks
        self._failure = ""
        self.choices, self.outline = QComboBox(), QPlainTextEdit()
        self.choices.setAccessibleName(tr("Class scenario"))
        self.choices.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.outline.setReadOnly(True)
        self.outline.setAccessibleName(tr("What will happen"))
        self.outline.setFixedHeight(self.fontMetrics().lineSpacing() * 11)
        self.state, self.problem = label(tone="strong"), label(tone="red", wrap=True)
        self.ranking = Table(
            tr("Ranking"),
            tr("Every member with a trader logged in is ranked here once the scenario starts."),
            COLUMNS,
            lambda each: each.member,
        )
        self.open_file = self._button(tr("Open a scenario file…"), self._open)
        self.save_copy = self._button(tr("Save a copy to edit…"), self._copy)
        self.start = self._button(tr("Start for the class"), self._start)
        self.start.setProperty("tone", "buy")
        self.stop = button(tr("End it now"), self._stop)
        self.publish = self._button(tr("Announce the ranking"), self._publish)
        self.save = self._button(tr("Export the ranking…"), self._export)
        note = tr("Score: trading result after fees, less the cost of missed MW and of breaches.")
        self.arrange(
            row(self.choices, self.open_file, self.save_copy, None, self.start, self.stop),
            self.outline,
            self.problem,
            self.state,
            self.ranking,
            row(label(note, "faint"), None, self.publish, self.save),
            resizable=True,
        )
        self.resize(1180, 600)
        for path in shipped_files():
            self.choices.addItem(read_scenario(path).title.in_language(language()), str(path))
        self.choices.currentIndexChanged.connect(lambda *_: self._preview())
        self._preview()
        timer = QTimer(self)
        timer.timeout.connect(self._refresh)
        timer.start(_REFRESH_MILLISECONDS)

    def add_file(self, path: Path) -> None:
        """A faulty file is listed too, so that Start reads it again once it is mended."""
        if self.choices.findData(str(path)) < 0:
            self.choices.addItem(path.name, str(path))
        self.choices.setCurrentIndex(self.choices.findData(str(path)))
        self._preview()

    def _button(self, text: str, work: Callable[[], Coroutine[Any, Any, None]]) -> QPushButton:
        async def attempt() -> None:
            self._failure = ""
            try:
                await work()
            except hudex.HudexError as error:
                self._fail(error)
            except OSError as error:
                cause = translate(error)
                self._failure = tr("Nothing was saved") + f": {cause}"

        return button(text, lambda: self._tasks.start(attempt()))

    def _fail(self, error: hudex.HudexError) -> None:
        self._failure = translate(error)

    def _read(self) -> Scenario:
        self.outline.clear()
        scenario = read_scenario(Path(self.choices.currentData()))
        self.outline.setPlainText(outline(scenario))
        return scenario

    def _preview(self) -> None:
        self._failure = ""
        try:
            self._read()
        except hudex.BadFileError as error:
            self._fail(error)
        self._refresh()

    async def _open(self) -> None:
        kinds = tr("Class scenario") + " (*.toml *.txt)"
        if path := await choose_file(self, tr("Class scenario"), kinds):
            self.add_file(path)

    async def _copy(self) -> None:
        source, kinds = Path(self.choices.currentData()), tr("Class scenario") + " (*.toml)"
        if path := await choose_file(self, tr("Class scenario"), kinds, "my-scenario.toml"):
            if path != source:
                shutil.copyfile(source, path)
            self.add_file(path)

    async def _start(self) -> None:
        scenario, operator = self._read(), self.desk.operator
        check_fit(scenario, operator.market)
        if not fits_before_the_close(scenario, operator.market):
            text = tr(
                "The market is closed, or closes before the scenario would end. The clock will"
                " move to the next opening for everyone, and it cannot move back."
            )
            if not await ask(Message(self, tr("Class scenario"), text, tr("Start"))):
                return
        if not self._busy():
            self.lesson = Lesson(scenario, operator, language(), self.desk.market.identity.member)
            await self.lesson.play(briefing, ENDS + tr("The scenario is over."))

    def _stop(self) -> None:
        if self.lesson:
            self.lesson.stop()

    async def _publish(self) -> None:
        for text in ranking_notices(self.lesson.standings if self.lesson else ()):
            await carry_out(self.desk.operator, hudex.Announce(text=text))

    async def _export(self) -> None:
        rows = self.ranking.contents(selected_only=False)
        kinds = "Excel (*.xlsx);;CSV (*.csv)"
        if path := await choose_file(self, tr("Export"), kinds, tr("Ranking") + ".xlsx"):
            export(rows, path)

    def _busy(self) -> bool:
        return self.lesson is not None and not self.lesson.over

    def _refresh(self) -> None:
        lesson, busy = self.lesson, self._busy()
        standings = lesson.standings if lesson else []
        before_start: tuple[QWidget, ...] = (self.choices, self.open_file, self.save_copy)
        for each in before_start:
            each.setEnabled(not busy)
        self.start.setEnabled(not busy and self.desk.operator.connected)
        self.stop.setEnabled(busy)
        self.publish.setEnabled(bool(standings) and self.desk.operator.connected)
        self.save.setEnabled(bool(standings))
        # The instructor's screen may be on the projector, and the class must not read ahead.
        self.outline.setVisible(not busy)
        self.ranking.show_records(standings)
        problems = [translate(each) for each in lesson.problems[-_MOST_PROBLEMS:]] if lesson else []
        say(self.problem, self._failure or "\n".join(problems))
        say(self.state, _state(lesson) if lesson else "")


def _state(lesson: Lesson) -> str:
    title, clock = lesson.scenario.title.in_language(language()), lesson.operator.market.clock
    if lesson.over:
        return tr("{title}: the final ranking", title=title) if lesson.standings else ""
    if not lesson.running:
        return tr("Moving the clock to the next opening…")
    state = tr("{title}, until {ends}", title=title, ends=formats.clock(lesson.ends))
    return f"{state}  ({formats.clock(clock.now)}{'' if clock.speed else ' ' + tr('PAUSED')})"


def open_classroom(shell: Shell, desk: Desk) -> None:
    shown: Classroom | None = None
    lesson = None
    for each in shell.window.findChildren(Classroom):
        if each.desk is desk:
            shown = each
            continue
        if each.desk.operator is desk.operator:
            # The screen was rebuilt, as for another language.
            lesson = each.lesson
        each.deleteLater()
    shown = shown or Classroom(shell, desk, lesson)
    shown.show()
    shown.activateWindow()
