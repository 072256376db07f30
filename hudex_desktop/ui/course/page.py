"""What the tabs of the course window share."""

from __future__ import annotations

from qtpy.QtCore import QTimer

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.widgets.dialogs import Message

_ASK_MILLISECONDS = 1000


class CoursePage(QueriedPanel):
    """Asks every second while it is in view: a class also works while the market stands still."""

    def __init__(self, desk: Desk, query: hudex.Command) -> None:
        super().__init__(desk, query)
        timer = QTimer(self)
        timer.timeout.connect(self._ask_if_shown)
        timer.start(_ASK_MILLISECONDS)

    async def send(self, command: hudex.Command) -> bool:
        """Whether it took effect. If not, the instructor is told why."""
        try:
            reply = await self.desk.operator.send(command)
            refusal = "" if reply.ok else explained(reply.problems)
        except hudex.NotConnectedError as error:
            refusal = translate(error)
        if refusal:
            Message(self, tr("Refused"), refusal).present()
        self.ask_soon()
        return not refusal

    def _ask_if_shown(self) -> None:
        if self.isVisible() and self.desk.operator.connected:
            self.ask_soon()
