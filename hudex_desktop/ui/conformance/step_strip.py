"""The instruction that stands, with the controls that it needs: an answer, or a new logon."""

from __future__ import annotations

from collections.abc import Callable

from qtpy.QtWidgets import QComboBox, QLineEdit

from hudex_desktop.conformance import wording
from hudex_desktop.conformance.run import Remark
from hudex_desktop.i18n import language, tr
from hudex_desktop.i18n.numbers import NumberError, read_number
from hudex_desktop.ui.training.strip import OnceButton, Strip, large_text
from hudex_desktop.ui.widgets.basics import label, point_at, row, say, stack, tick

_IN_THE_TOOLTIP = ("ask_hours", "ask_last_trading_day")
_PRICES = ("ask_settlement", "ask_last_price", "ask_best_bid")


class StepStrip(Strip):
    def __init__(
        self,
        answered: Callable[[int, str], object],
        log_on: Callable[[], object] | None = None,
        log_on_twice: Callable[[], object] | None = None,
    ) -> None:
        """Without `log_on`, the person works a system of their own and not this desktop."""
        super().__init__()
        self._answered, self._is_desktop = answered, log_on is not None
        # The instruction on show, and its number.
        self.task: Remark | None = None
        self.step = 0
        self.title, self.text = label(tone="title"), large_text(11)
        self.remark = label(tone="amber", wrap=True)
        self.typed, self.choices = QLineEdit(), QComboBox()
        for each in (self.typed, self.choices):
            each.setAccessibleName(tr("Your answer"))
        self.typed.setMaximumWidth(160)
        self.typed.returnPressed.connect(self._answer)
        self.answer = OnceButton(tr("Answer"), self._answer)
        self.answer.setProperty("tone", "buy")
        self.answer.setAutoDefault(False)
        self.cancels = tick(wording.word("field_cancel_on_disconnect", language()), False)
        self.log_on = OnceButton(tr("Log on anew"), lambda: log_on and log_on())
        self.twice = OnceButton(tr("Log on a second time"), lambda: log_on_twice and log_on_twice())
        controls = self.typed, self.choices, self.answer, self.cancels, self.log_on, self.twice
        self.heading, line = row(self.title, None), row(self.text, *controls)
        line.setStretch(0, 1)
        stack(self, self.heading, line, self.remark, margin=8).setSpacing(4)
        for each_control in (*controls, self.remark):
            each_control.hide()

    def show_step(self, step: int, title: str, task: Remark | None, remark: str = "") -> None:
        """What has been typed stays until the step changes."""
        action, choices = (task.key, task.facts.get("choices", "")) if task else ("", "")
        self.task = task
        self.title.setText(title)
        self.text.setText(wording.sentence(task, language()) if task else "…")
        is_question, logs_on = action.startswith("ask_"), self._is_desktop and action == "log_on"
        for control, is_wanted in {
            self.typed: is_question and not choices,
            self.choices: bool(choices),
            self.answer: is_question,
            self.cancels: logs_on,
            self.log_on: logs_on,
            self.twice: self._is_desktop and action == "log_on_twice",
        }.items():
            control.setVisible(is_wanted)
        if step != self.step:
            self.step = step
            self._offer(choices)
            where = tr("Point at the contract's cell under Last to see this.")
            say(self.remark, where if self._is_desktop and action in _IN_THE_TOOLTIP else remark)
            self.await_typing()

    def await_typing(self) -> None:
        """Typed on the sheet, an answer's Enter would open a ticket."""
        if self.typed.isVisible():
            self.typed.setFocus()

    def _offer(self, choices: str) -> None:
        self.typed.clear()
        self.choices.clear()
        for key in filter(None, choices.split(",")):
            self.choices.addItem(wording.value(key, language()), key)
        self.choices.setCurrentIndex(-1)

    def _answer(self) -> None:
        text = self.choices.currentData() if self.choices.count() else self.typed.text().strip()
        question = self.task.key if self.task else ""
        if text and not self.choices.count() and question != "ask_last_trading_day":
            try:
                text = f"{read_number(text, 'price' if question in _PRICES else 'amount'):f}"
            except NumberError as error:
                say(self.remark, str(error))
                point_at(self.typed)
                return
        if text:
            self._answered(self.step, text)
