"""For a person under test: the instruction above the trading screen, their answer and logon."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from functools import partial

from qtpy.QtWidgets import QComboBox, QLineEdit

from hudex_desktop import client as hudex
from hudex_desktop.conformance import record, wording
from hudex_desktop.conformance.cases import CASES
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.run import Remark
from hudex_desktop.conformance.verdict import has_passed, outstanding
from hudex_desktop.i18n import language, tr, translate
from hudex_desktop.i18n.numbers import NumberError, read_number
from hudex_desktop.ui.conformance.checklist import Checklist
from hudex_desktop.ui.trading.panels.orders import OrdersPanel
from hudex_desktop.ui.training.strip import OnceButton, Strip, large_text
from hudex_desktop.ui.training.window import TrainingWindow
from hudex_desktop.ui.widgets.basics import button, label, point_at, row, say, stack, tick

# Short, so that nobody sits waiting for the desktop to notice a fault.
_KEEP_ALIVE_SECONDS, _RECONNECT_SECONDS = 6, 1
_IN_THE_TOOLTIP = ("ask_hours", "ask_last_trading_day")
_PRICES = ("ask_settlement", "ask_last_price", "ask_best_bid")


class Prompter(Strip):
    training: TrainingWindow
    checklist: Checklist

    def __init__(self, referee: Referee) -> None:
        super().__init__()
        self._referee = referee
        self.client: hudex.Client | None = None
        # The instruction on show, and its number.
        self.task: Remark | None = None
        self.step = 0
        self._last_case = self._contract = self._refusal = ""
        self.title, self.text = label(tone="title"), large_text(11)
        self.remark = label(tone="amber", wrap=True)
        self.typed, self.choices = QLineEdit(), QComboBox()
        for each in (self.typed, self.choices):
            each.setAccessibleName(tr("Your answer"))
        self.typed.setMaximumWidth(160)
        self.typed.returnPressed.connect(self._answer)
        self.answer = OnceButton(tr("Answer"), self._answer)
        self.cancels = tick(wording.word("field_cancel_on_disconnect", language()), False)
        self.log_on = OnceButton(tr("Log on anew"), lambda: self._start(self.connect_anew))
        self.twice = OnceButton(tr("Log on a second time"), lambda: self._start(self._try_twice))
        self.go_on = OnceButton("", lambda: self.checklist.play(outstanding(referee.run)))
        for main in (self.answer, self.go_on):
            main.setProperty("tone", "buy")
        self.show_list = button(tr("Checklist and record"), self._open_checklist)
        close = button(tr("Close"), lambda: self.training.close())
        line = row(self.text, self.typed, self.choices, self.answer)
        for control in (self.cancels, self.log_on, self.twice):
            line.addWidget(control)
        line.setStretch(0, 1)
        heading = row(self.title, None, self.go_on, self.show_list, close)
        stack(self, heading, line, self.remark, margin=8).setSpacing(4)

    async def connect_anew(self) -> None:
        if self.client:
            await self.client.close()
        self.client = await self._connect()
        await self.training.seat(self.client)
        self.training.workspace.reopen_asked.connect(partial(self._start, self.connect_anew))
        self.training.workspace.part(OrdersPanel).show_ended.setChecked(True)
        # A pop-up would only repeat the instruction.
        self.training.workspace.desk.data_folder.preferences.notifications = False
        self._contract = ""
        self.refresh()

    def refresh(self) -> None:
        referee = self._referee
        case, result = referee.playing or (None, None)
        self.task = task = result.steps[-1].task if result and result.steps else None
        action, choices = (task.key, task.facts.get("choices", "")) if task else ("", "")
        if not case or case.key != self._last_case:
            self._refusal = ""
        if is_new := referee.step_number != self.step:
            self.step = referee.step_number
            self._offer(choices)
            where = tr("Point at the contract's cell under Last to see this.")
            say(self.remark, where if action in _IN_THE_TOOLTIP else self._refusal)
        is_question = action.startswith("ask_")
        for control, is_wanted in {
            self.typed: is_question and not choices,
            self.choices: bool(choices),
            self.answer: is_question,
            self.cancels: action == "log_on",
            self.log_on: action == "log_on",
            self.twice: action == "log_on_twice",
            self.go_on: not self.checklist.is_running and not has_passed(referee.run),
        }.items():
            control.setVisible(is_wanted)
        if is_new:
            self._await_typing()
        if case:
            self._last_case, number = case.key, list(CASES).index(case.key) + 1
            self.title.setText(f"{number}. {wording.title(case.key, language())}")
            self.text.setText(wording.sentence(task, language()) if task else "…")
            self._show_contract(task.facts.get("contract", "") if task else "")
        elif not self.checklist.is_running:
            self._show_standing()

    def _offer(self, choices: str) -> None:
        self.typed.clear()
        self.choices.clear()
        for key in filter(None, choices.split(",")):
            self.choices.addItem(wording.value(key, language()), key)
        self.choices.setCurrentIndex(-1)

    def _await_typing(self) -> None:
        """Typed on the sheet, an answer's Enter would open a ticket."""
        if self.typed.isVisible():
            self.typed.setFocus()

    def _show_standing(self) -> None:
        run = self._referee.run
        last = run.results.get(self._last_case)
        found = record.findings(last, language()) if last else []
        if not found:
            self.title.setText(tr("Acceptance test"))
        ready = tr("Do exactly what each step says, and nothing else. There is no time limit.")
        standing = record.verdict_text(run, language()) if run.results else ready
        self.text.setText(wording.word("failed", language()) if found else standing)
        self.go_on.setText(
            tr("Try again") if found else tr("Go on") if run.results else tr("Start")
        )
        say(self.remark, "\n".join(found))

    def _show_contract(self, contract: str) -> None:
        if contract and contract != self._contract and self.client and self.client.connected:
            self._contract = contract
            self.training.tasks.start(self._reveal(contract))

    async def _reveal(self, contract: str) -> None:
        await self.training.show_contract(contract)
        self._await_typing()

    def _open_checklist(self) -> None:
        self.checklist.show()
        self.checklist.activateWindow()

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
        if text and (client := self.client):
            self._start(partial(client.send, hudex.AnswerStep(step=self.step, answer=text)))

    async def _try_twice(self) -> None:
        try:
            await (await self._connect()).close()
        except hudex.LoginError as error:
            # Kept for the rest of the case, because its next step comes at once.
            self._refusal = translate(error)
            say(self.remark, self._refusal)

    async def _connect(self) -> hudex.Client:
        server, port, fingerprint, *account = self._referee.bench.login
        exchange = hudex.RemoteExchange(
            server,
            port,
            fingerprint=fingerprint,
            keep_alive=_KEEP_ALIVE_SECONDS,
            reconnect_interval=_RECONNECT_SECONDS,
        )
        return await exchange.connect(*account, cancel_on_disconnect=self.cancels.isChecked())

    def _start(self, work: Callable[[], Awaitable[object]]) -> None:
        async def attempt() -> None:
            try:
                await work()
            except hudex.HudexError as error:
                say(self.remark, translate(error))

        self.training.tasks.start(attempt())
