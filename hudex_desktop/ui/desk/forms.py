"""A dialog that sends one command, and shows a refusal in place, keeping what was typed."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qtpy.QtWidgets import QComboBox, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.desk.contracts import in_sheet_order
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.faults import field_at_fault
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.widgets.basics import button, point_at, row, say
from hudex_desktop.ui.widgets.dialogs import Dialog, labelled
from hudex_desktop.ui.widgets.fields import TypingError, choice


class CommandDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, title: str, verb: str = "") -> None:
        super().__init__(parent, title)
        self.desk = desk
        self.refusal = self.paragraph(tone="refusal")
        self.send_button = button(verb, self._send, default=True)
        self.close_button = button(tr("Close"), self.reject)
        self._sending = False

    async def deliver(self) -> hudex.Reply:
        """Raises TypingError."""
        raise NotImplementedError

    def sent(self, reply: hudex.Reply) -> None:
        self.accept()

    def refused(self, reply: hudex.Reply) -> None:
        say(self.refusal, explained(reply.problems))

    def point_at_fault(self, problem: hudex.Problem) -> None:
        if field := field_at_fault(self, problem):
            point_at(field)

    def reject(self) -> None:
        # The reply, or the warning that it brings, needs this window.
        if not self._sending:
            super().reject()

    def _send(self) -> None:
        if not self._sending:
            self._sending = True
            self.desk.tasks.start(self._await_reply())

    async def _await_reply(self) -> None:
        say(self.refusal, "")
        try:
            reply = await self.deliver()
        except (TypingError, hudex.NotConnectedError) as error:
            say(self.refusal, translate(error))
            if isinstance(error, TypingError):
                point_at(error.field)
            return
        finally:
            self._sending = False
        self.answered(reply)
        if not reply.ok:
            self.point_at_fault(reply.problems[0])

    def answered(self, reply: hudex.Reply) -> None:
        if reply.ok:
            self.sent(reply)
        elif reply.status == "rejected":
            self.refused(reply)


class Form(CommandDialog):
    """Labelled fields. `compose` returns the command to send, or does the work itself."""

    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        texts: tuple[str, str, str],
        fields: Mapping[str, QWidget],
        compose: Callable[[], hudex.Command | None],
        client: hudex.Client | None = None,
    ) -> None:
        """`texts` are the title, the explanation and the verb. The operator sends by default."""
        super().__init__(parent, desk, texts[0], texts[2])
        self.fields, self._client, self._compose = fields, client or desk.operator, compose
        buttons = row(None, self.send_button, self.close_button)
        self.arrange(self.paragraph(texts[1], "faint"), labelled(fields), self.refusal, buttons)

    async def deliver(self) -> hudex.Reply:
        command = self._compose()
        return hudex.Reply(status="ok") if command is None else await self._client.send(command)

    def answered(self, reply: hudex.Reply) -> None:
        """A form has no popup, so a warning is shown like a refusal."""
        if reply.ok:
            self.accept()
        else:
            self.refused(reply)


def contract_choice(market: hudex.Market, chosen: str) -> QComboBox:
    return choice([each.name for each in in_sheet_order(market.contracts.values())], chosen)
