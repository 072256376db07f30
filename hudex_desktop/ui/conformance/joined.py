"""On a desktop that has joined a test exchange: its instructions, under the market sheet."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.conformance import wording
from hudex_desktop.conformance.run import Remark
from hudex_desktop.i18n import language, tr
from hudex_desktop.ui.conformance.step_strip import StepStrip
from hudex_desktop.ui.desk.desk import Frame
from hudex_desktop.ui.sessions.joining import JoinDialog
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.trading.panels.orders import OrdersPanel
from hudex_desktop.ui.widgets.tasks import ask

_HEADING = ("case", "step", "action", "text")


class JoinedStrip(StepStrip):
    def __init__(self, shell: Shell, workspace: Workspace) -> None:
        super().__init__(self._send, self._log_on_anew, self._offer_login)
        self._shell, self._workspace, self._desk = shell, workspace, workspace.desk
        self._desk.changed.connect(self._follow)
        workspace.add_banner(self)
        self.hide()
        self._refresh()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Notice):
            self._refresh()

    def _refresh(self) -> None:
        notices = reversed(self._desk.market.notices)
        if facts := next((e.facts for e in notices if e.kind == "conformance_step"), None):
            if self.isHidden():
                self._workspace.part(OrdersPanel).show_ended.setChecked(True)
                self.show()
            task = Remark(facts["action"], {k: v for k, v in facts.items() if k not in _HEADING})
            title = wording.title(facts["case"], language()) or tr("Acceptance test")
            self.show_step(int(facts["step"]), title, task)

    def _send(self, step: int, answer: str) -> None:
        self._desk.tasks.start(self._desk.trader.send(hudex.AnswerStep(step=step, answer=answer)))

    def _log_on_anew(self) -> None:
        async def log_off_and_on() -> None:
            await self._desk.trader.close()
            self._offer_login()

        self._shell.tasks.start(log_off_and_on())

    def _offer_login(self) -> None:
        """The password is never kept, so each logon asks for it."""
        dialog = JoinDialog(self._shell, cancel_on_disconnect=self.cancels.isChecked())
        self._shell.tasks.start(ask(dialog))
