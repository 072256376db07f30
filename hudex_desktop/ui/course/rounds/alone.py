"""Training > Play a scenario alone: one role against robots, on an exchange of its own."""

from __future__ import annotations

from qtpy.QtWidgets import QComboBox, QFrame, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate
from hudex_desktop.training.scenarios.scenario_file import ScenarioFile
from hudex_desktop.training.scenarios.solo import Solo, start_solo
from hudex_desktop.ui.course.rounds import words
from hudex_desktop.ui.course.rounds.ending import EndQuestion
from hudex_desktop.ui.course.rounds.learner.watcher import TaskWatcher
from hudex_desktop.ui.course.rounds.picker import Picker
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.strip import OnceButton
from hudex_desktop.ui.training.window import TrainingWindow, open_training_window
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.tasks import Tasks, ask


class Chooser(Dialog):
    def __init__(self, parent: QWidget, tasks: Tasks) -> None:
        super().__init__(parent, tr("Play a scenario alone"))
        self.picker, self.roles = Picker(tasks, with_timetable=False), QComboBox()
        self.roles.setAccessibleName(tr("My role"))
        self.roles.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.play = button(tr("Start"), self._play, default=True)
        close = button(tr("Close"), self.reject)
        note = label(tr("Robots play the other roles."), "faint")
        choices = row(label(tr("My role")), self.roles, note, None, self.play, close)
        self.arrange(self.picker, choices, resizable=True)
        self.resize(820, 560)
        self.picker.changed.connect(self._offer_roles)
        self._offer_roles()

    def _offer_roles(self) -> None:
        before, file = self.roles.currentData(), self.picker.file
        self.roles.clear()
        for each in file.scenario.roles if file else ():
            self.roles.addItem(words.said(each.name), each.key)
        self.roles.setCurrentIndex(max(self.roles.findData(before), 0))

    def _play(self) -> None:
        if self.picker.read():
            self.accept()


class Game:
    """It outlives its window, which a change of language replaces."""

    def __init__(self, file: ScenarioFile, role: str, rules: str) -> None:
        self.file, self.role, self.rules = file, role, rules
        self.solo: Solo | None = None


class SoloBar(QFrame):
    training: TrainingWindow

    def __init__(self, game: Game) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.game, self.state = game, label(wrap=True)
        self.pause = button(tr("Pause"), lambda: self.training.tasks.start(self._pause()))
        self.end = button(tr("End the round…"), lambda: self.training.tasks.start(self._end()))
        self.again = OnceButton(tr("Play again"), lambda: self.training.perform(self.begin))
        self.other = button(tr("Another scenario…"), lambda: self.training.perform(self._choose))
        close = button(tr("Close"), lambda: self.training.close())
        line = row(self.state, self.pause, self.end, self.again, self.other, close)
        line.setStretch(0, 1)
        line.setSpacing(6)
        stack(self, line).setContentsMargins(10, 3, 6, 3)
        self._show_state(tr("Opening the exchange…"), is_playing=False)

    async def begin(self) -> None:
        game = self.game
        self._show_state(tr("Opening the exchange…"), is_playing=False)
        try:
            started = await start_solo(game.file, game.role, game.rules, words.READING_SECONDS)
        except (hudex.HudexError, ValueError) as error:
            self._show_state(translate(error), is_playing=False)
            return
        if not isinstance(started, Solo):
            self._show_state(explained(started.problems), is_playing=False)
            return
        before, game.solo = game.solo, started
        try:
            await self.sit_down()
        finally:
            if before:
                await before.exchange.close()

    async def sit_down(self) -> None:
        if not (solo := self.game.solo):
            await self.begin()
            return
        await self.training.seat(solo.trader)
        watcher = self.training.workspace.part(TaskWatcher)
        watcher.has_instructor = False
        watcher.round_ended.connect(self._show_end)
        round_ = (await solo.trader.send(hudex.DescribeRound())).round
        if round_ and round_.phase == "over":
            self._show_end()
        else:
            self._show_state(tr("You are playing alone, against robots."), is_playing=True)

    def may_close(self) -> bool:
        async def confirm() -> None:
            text = tr("The round has not ended, and it is not kept.")
            if await ask(Message(self, tr("End the round?"), text, tr("Close"))):
                self.training.closed.set()

        if must_ask := self.end.isVisible() and not self.training.must_reopen:
            self.training.tasks.start(confirm())
        return not must_ask

    def _show_end(self) -> None:
        self._show_state(tr("Each round draws its own turn of events."), is_playing=False)
        self.training.workspace.part(TaskWatcher).show_debriefs()

    def _show_state(self, text: str, *, is_playing: bool) -> None:
        self.state.setText(text)
        for each in (self.pause, self.end):
            each.setVisible(is_playing)
        for each in (self.again, self.other):
            each.setVisible(not is_playing)
        self._name_pause()

    def _name_pause(self) -> None:
        solo = self.game.solo
        self.pause.setText(tr("Pause") if solo and solo.operator.market.clock.speed else tr("Run"))

    async def _pause(self) -> None:
        if solo := self.game.solo:
            speed = 0 if solo.operator.market.clock.speed else self.game.file.scenario.speed
            await solo.operator.send(hudex.SetClockSpeed(speed=speed))
            self._name_pause()

    async def _end(self) -> None:
        question = EndQuestion(self)
        question.counts.hide()
        if await ask(question) and (solo := self.game.solo):
            await solo.operator.send(hudex.EndRound())

    async def _choose(self) -> None:
        chooser = Chooser(self, self.training.tasks)
        if await ask(chooser) and (file := chooser.picker.file):
            self.game.file, self.game.role = file, chooser.roles.currentData()
            await self.begin()


async def play_alone(shell: Shell) -> None:
    if (shown := shell.window.findChild(SoloBar)) and shown.isVisible():
        shown.activateWindow()
        return
    chooser = Chooser(shell.window, shell.tasks)
    if not (await ask(chooser) and (file := chooser.picker.file)):
        return
    rules = shell.workspace.desk.market.status.rules if shell.workspace else ""
    game = Game(file, chooser.roles.currentData(), rules)
    try:
        while True:
            bar = SoloBar(game)
            async with open_training_window(shell, tr("Scenario"), bar) as bar.training:
                bar.training.may_close = bar.may_close
                bar.training.perform(bar.sit_down)
                await bar.training.closed.wait()
                if not bar.training.must_reopen:
                    return
    finally:
        if game.solo:
            await game.solo.exchange.close()
