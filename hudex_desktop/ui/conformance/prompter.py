"""For a person under test: the instruction above the trading screen, their answer and logon."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from functools import partial

from hudex_desktop import client as hudex
from hudex_desktop.conformance import findings, wording
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.verdict import has_passed, outstanding
from hudex_desktop.i18n import language, tr, translate
from hudex_desktop.ui.conformance.checklist import Checklist
from hudex_desktop.ui.conformance.step_strip import StepStrip
from hudex_desktop.ui.trading.panels.orders import OrdersPanel
from hudex_desktop.ui.training.strip import OnceButton
from hudex_desktop.ui.training.window import TrainingWindow
from hudex_desktop.ui.widgets.basics import button, say

# Short, so that nobody sits waiting for the desktop to notice a fault.
_KEEP_ALIVE_SECONDS, _RECONNECT_SECONDS = 6, 1


class Prompter(StepStrip):
    training: TrainingWindow
    checklist: Checklist

    def __init__(self, referee: Referee) -> None:
        super().__init__(
            self._send, lambda: self._start(self.connect_anew), lambda: self._start(self._try_twice)
        )
        self._referee = referee
        self.client: hudex.Client | None = None
        self._last_case = self._contract = self._refusal = ""
        self.go_on = OnceButton("", lambda: self.checklist.play(outstanding(referee.run)))
        self.go_on.setProperty("tone", "buy")
        self.show_list = button(tr("Checklist and record"), self._open_checklist)
        for each in (
            self.go_on,
            self.show_list,
            button(tr("Close"), lambda: self.training.close()),
        ):
            self.heading.addWidget(each)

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
        referee, task = self._referee, self._referee.task
        case = referee.playing[0] if referee.playing else None
        if not case or case.key != self._last_case:
            self._refusal = ""
        title = self.checklist.title_of(case) if case else self.title.text()
        self.show_step(referee.step_number, title, task, self._refusal)
        self.go_on.setVisible(not self.checklist.is_running and not has_passed(referee.run))
        if case:
            self._last_case = case.key
            self._show_contract(task.facts.get("contract", "") if task else "")
        elif not self.checklist.is_running:
            self._show_standing()

    def _show_standing(self) -> None:
        run = self._referee.run
        last = run.results.get(self._last_case)
        found = findings.findings(last, language()) if last else []
        if not found:
            self.title.setText(tr("Acceptance test"))
        ready = tr("Do exactly what each step says, and nothing else. There is no time limit.")
        standing = findings.verdict_text(run, language()) if run.results else ready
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
        self.await_typing()

    def _open_checklist(self) -> None:
        self.checklist.show()
        self.checklist.activateWindow()

    def _send(self, step: int, answer: str) -> None:
        if client := self.client:
            self._start(partial(client.send, hudex.AnswerStep(step=step, answer=answer)))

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
