"""Sets the drills one after another, with hints and a debrief."""

from __future__ import annotations

from datetime import date
from functools import partial
from random import Random

from qtpy.QtCore import QEvent
from qtpy.QtWidgets import QDialog, QMenu, QPushButton

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate, translate_rule
from hudex_desktop.training.drills.attempt import Attempt, UnfitRulesError, rules_in_use
from hudex_desktop.training.drills.catalogue import Drill, Form, drills, forms, word
from hudex_desktop.training.drills.phrases import Filled
from hudex_desktop.training.drills.playing import play
from hudex_desktop.training.drills.progress import LaterFormatError, Progress
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.strip import OnceButton, Strip, large_text, worded, written
from hudex_desktop.ui.training.window import TrainingWindow, open_training_window
from hudex_desktop.ui.widgets.basics import action, button, label, row, say, set_tone, stack

# A step's button is taller than the others.
_RESERVED_LINES = 8.3


class Coach(Strip):
    training: TrainingWindow
    form: Form

    def __init__(self, shell: Shell) -> None:
        super().__init__(_RESERVED_LINES)
        self._shell, self._progress = shell, Progress(shell.data_folder.root)
        # It gives each attempt its seed.
        self.dice = Random()
        self.attempt: Attempt | None = None
        self._seated: hudex.Client | None = None
        self._contract, self._hints_shown = "", 0
        self.title, self.state = label(tone="title"), label(tone="faint")
        self.task, self.advice = large_text(11), label(wrap=True)
        self.footnote = label(tone="faint", wrap=True)
        self.carry_on = OnceButton("", self._press)
        self.carry_on.setProperty("tone", "buy")
        self.hint = button(tr("Hint"), self._show_hint)
        self.again = OnceButton(tr("Start again"), lambda: self.begin(self.form))
        self.next = OnceButton("", self._begin_next)
        self.list, self.choices = QPushButton(), QMenu(self)
        self.list.setMenu(self.choices)
        self.menus = {True: QMenu(tr("Guided"), self), False: QMenu(tr("Goal only"), self)}
        for menu in self.menus.values():
            self.choices.addMenu(menu)
        close = button(tr("Close"), lambda: self.training.close())
        heading = row(self.title, self.state, None, self.carry_on, self.hint, self.next)
        for each in (self.again, self.list, close):
            heading.addWidget(each)
        heading.setSpacing(8)
        stack(self, heading, self.task, self.advice, self.footnote, margin=8).setSpacing(4)
        self._list_drills()

    def event(self, event: QEvent) -> bool:
        # A dialog has come to the front, or the text has grown.
        if event.type() in (QEvent.Type.WindowDeactivate, QEvent.Type.Resize):
            self._uncover()
        return super().event(event)

    def _uncover(self) -> None:
        """Moves dialogs down, as far as the screen lets them, since the learner types from here."""
        edge = self.mapToGlobal(self.rect().bottomLeft()).y() + 1
        for dialog in self.window().findChildren(QDialog):
            frame = dialog.frameGeometry()
            top = min(edge, dialog.screen().availableGeometry().bottom() - frame.height())
            if dialog.isVisible() and frame.top() < top:
                dialog.move(frame.left(), top)

    def first_unpassed(self) -> Form:
        passed = self._progress.passed()
        return next((each for each in forms() if each.key not in passed), forms()[0])

    def begin(self, form: Form) -> None:
        self.form, self.attempt = form, None
        self.title.setText(numbered(form.drill))
        self._tell(tr("Opening the exchange…"), "faint", "")
        for each in (self.carry_on, self.hint, self.next):
            each.hide()
        self.next.setText(tr("Now with only the goal") if form.guided else tr("Next drill"))
        self.training.perform(partial(self._play, form, self.dice.getrandbits(32)))

    async def _play(self, form: Form, seed: int) -> None:
        own = self._shell.workspace
        attempt = Attempt(form, await rules_in_use(own.desk.trader if own else None), seed)
        await self.training.use(attempt.exchange)
        attempt.show = partial(self._show_step, attempt)
        try:
            self._debrief(attempt, await play(attempt))
        except (UnfitRulesError, hudex.HudexError) as error:
            unfit = tr(
                "This drill cannot be set under the rules in use, {rules}. Open an exchange with"
                " other rules, or choose another drill.",
                rules=attempt.rules.name,
            )
            self._tell("", "", unfit)
            say(self.advice, translate(error) if isinstance(error, hudex.HudexError) else "")
            self._offer_next()

    async def _show_step(self, attempt: Attempt) -> None:
        training, step = self.training, attempt.step
        self.attempt = None
        if self._seated is not attempt.trader:
            self._seated, self._contract = attempt.trader, ""
            await training.seat(attempt.trader)
            training.workspace.reopen_asked.connect(self._press)
        has_button = bool(step.button) and (attempt.guided or not step.is_watched)
        self.carry_on.setText(written(word(step.button)) if has_button else "")
        self.carry_on.setVisible(has_button)
        if attempt.guided:
            await self._guide(attempt)
        else:
            goal = attempt.drill.goal or attempt.drill.steps[0].task
            self._tell(tr("Goal only"), "faint", worded(goal, attempt.facts))
            say(self.advice, worded(step.news) if step.news else "")
            set_tone(self.advice, "amber")
        self.attempt, self._hints_shown = attempt, 0

    async def _guide(self, attempt: Attempt) -> None:
        step, count = attempt.step, len(attempt.form.steps)
        if step.panel:
            self.training.workspace.reveal(step.panel)
        state = tr("Step {step} of {count}", step=attempt.steps_begun, count=count)
        self._tell(state, "faint", worded(step.task, attempt.facts))
        self.hint.setVisible(bool(step.hints))
        self.hint.setEnabled(True)
        if self._contract != attempt.contract:
            self._contract = attempt.contract
            await self.training.show_contract(attempt.contract)

    def _show_hint(self) -> None:
        if attempt := self.attempt:
            self._hints_shown += 1
            hints = attempt.step.hints
            say(
                self.advice, "\n".join(worded(h, attempt.facts) for h in hints[: self._hints_shown])
            )
            set_tone(self.advice, "amber")
            self.hint.setEnabled(self._hints_shown < len(hints))

    def _press(self) -> None:
        if self.attempt:
            self.attempt.press()

    def _debrief(self, attempt: Attempt, mistake: list[Filled]) -> None:
        drill, facts = attempt.drill, attempt.facts
        if mistake:
            self._tell(tr("Not passed"), "red", " ".join(map(written, mistake)))
            say(self.advice, worded(drill.debrief, facts))
        else:
            self._tell(tr("Drill passed"), "good", worded(drill.debrief, facts))
            self._record(attempt.form)
        notes = [
            tr("Rule: {rule}", rule=translate_rule(drill.rule)) + ".",
            tr("The figures are those of {edition}.", edition=attempt.rules.name),
        ]
        if drill.assumption:
            assumed = worded(drill.assumption, facts)
            notes.append(tr("The simulator's assumption, not a rule: {assumed}", assumed=assumed))
        say(self.footnote, " ".join(notes))
        self._offer_next()
        set_tone(self.again if mistake else self.next, "buy")

    def _offer_next(self) -> None:
        self.carry_on.hide()
        self.hint.hide()
        self.next.setVisible(self.form != forms()[-1])

    def _record(self, form: Form) -> None:
        try:
            account = self._shell.data_folder.preferences.last_account
            self._progress.record(form.key, date.today(), account)
        except OSError as error:
            cause = (
                tr("a later version of the program wrote it")
                if isinstance(error, LaterFormatError)
                else translate(error)
            )
            path = self._progress.file
            say(self.advice, tr("Cannot write {path}: {cause}", path=path, cause=cause))
            set_tone(self.advice, "red")
        self._list_drills()

    def _tell(self, state: str, tone: str, text: str) -> None:
        self.state.setText(state)
        set_tone(self.state, tone)
        self.task.setText(text)
        for each in (self.advice, self.footnote):
            say(each, "")
        for plain in (self.advice, self.again, self.next):
            set_tone(plain, "")

    def _begin_next(self) -> None:
        self.begin(forms()[forms().index(self.form) + 1])

    def _list_drills(self) -> None:
        passed = self._progress.passed()
        for menu in self.menus.values():
            menu.clear()
        for form in forms():
            menu = self.menus[form.guided]
            title = numbered(form.drill) + ("  ✓" if form.key in passed else "")
            menu.addAction(action(menu, title, partial(self.begin, form)))
        count = sum(each.key in passed for each in forms())
        self.list.setText(tr("Drills: {count} of {all} passed", count=count, all=len(forms())))


def numbered(drill: Drill) -> str:
    return f"{drills().index(drill) + 1}. {worded(drill.title)}"


async def do_drills(shell: Shell, key: str = "") -> None:
    chosen = next((each for each in forms() if each.key == key), None)
    if (shown := shell.window.findChild(Coach)) and shown.isVisible():
        if chosen:
            shown.begin(chosen)
        shown.activateWindow()
        return
    while True:
        coach = Coach(shell)
        async with open_training_window(shell, tr("Drills"), coach) as coach.training:
            coach.begin(chosen or coach.first_unpassed())
            await coach.training.closed.wait()
            if not coach.training.must_reopen:
                return
            chosen = coach.form
