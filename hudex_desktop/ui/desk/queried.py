"""A panel whose content is asked for, rather than sent with the market's updates."""

from __future__ import annotations

import asyncio

from qtpy.compat import isalive
from qtpy.QtGui import QShowEvent
from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui.desk.desk import Desk, Frame


class QueriedPanel(QWidget):
    """Asks again when it is shown, and while visible, after each of these kinds of update."""

    # However busy the market, it asks no more often than this.
    pause_seconds = 0.5

    def __init__(self, desk: Desk, query: hudex.Command, *kinds: type) -> None:
        super().__init__()
        self.desk = desk
        self.query, self._kinds = query, kinds
        self._asking = self._stale = False
        desk.changed.connect(self._follow)

    def show_reply(self, reply: hudex.Reply) -> None:
        raise NotImplementedError

    async def fetch(self) -> hudex.Reply:
        """A panel that needs several queries merges their replies here."""
        return await self.desk.trader.send(self.query)

    def showEvent(self, event: QShowEvent) -> None:
        self.ask_soon()

    def _follow(self, frame: Frame) -> None:
        if self.isVisible() and frame.has(*self._kinds):
            self.ask_soon()

    def ask_soon(self, *_: object) -> None:
        self._stale = True
        if not self._asking:
            self._asking = True
            self.desk.tasks.start(self._ask())

    async def _ask(self) -> None:
        try:
            while self._stale:
                self._stale = False
                reply = await self.fetch()
                # Its window may have been closed meanwhile.
                if not isalive(self):  # type: ignore[no-untyped-call]
                    return
                self.show_reply(reply)
                await asyncio.sleep(self.pause_seconds)
        finally:
            self._asking = False
