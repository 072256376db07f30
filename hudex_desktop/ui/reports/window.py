"""What the report windows share: one piece of work at a time, with its progress and its failure."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import TypeVar

from qtpy.QtCore import QDate, Qt
from qtpy.QtWidgets import QDateEdit, QProgressBar, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr, translate
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.refusals import messages
from hudex_desktop.ui.widgets.basics import label, say
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.fields import day_box
from hudex_desktop.ui.widgets.tasks import Tasks, ask

_POLL_SECONDS = 1


async def carry_out(client: hudex.Client, command: hudex.Command) -> hudex.Reply:
    """Raises HudexError if it is refused."""
    if not (reply := await client.send(command)).ok:
        raise hudex.HudexError(messages(reply))
    return reply


class ReportWindow(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, title: str = "") -> None:
        super().__init__(parent, title)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.desk, self.tasks = desk, Tasks()
        self.progress, self.state = QProgressBar(), label(tone="faint")
        self.progress.setAccessibleName(tr("Progress"))
        self.progress.setTextVisible(False)
        self.progress.setFixedSize(160, self.fontMetrics().height())
        self.progress.hide()
        self.failure = label(tone="refusal", wrap=True)
        self.failure.hide()
        self._work: asyncio.Future[None] | None = None
        self._days: list[QDateEdit] = []
        desk.changed.connect(self.follow)

    @classmethod
    def open_once(
        cls: type[_Window],
        parent: QWidget,
        desk: Desk,
        prepare: Callable[[_Window], object] = lambda window: None,
    ) -> None:
        async def show() -> None:
            prepare(window := cls(parent, desk))
            try:
                await ask(window, modal=False)
            finally:
                desk.changed.disconnect(window.follow)
                await window.tasks.cancel()

        if (shown := parent.window().findChild(cls)) and shown.isVisible():
            prepare(shown)
            shown.activateWindow()
        else:
            desk.tasks.start(show())

    def follow(self, frame: Frame) -> None:
        if frame.has(hudex.NewDay):
            for box in self._days:
                self._bound(box)

    def day_chooser(self) -> QDateEdit:
        box = day_box(formats.local(self.desk.market.clock.now).date())
        box.setAccessibleName(tr("Day"))
        box.setKeyboardTracking(False)
        self._bound(box)
        self._days.append(box)
        return box

    def work(self, doing: str, job: Callable[[], Awaitable[object]]) -> None:
        """It takes the place of the work before it."""

        async def run() -> None:
            if self._work:
                self._work.cancel()
            this = self._work = asyncio.current_task()
            say(self.failure, "")
            self.state.setText(doing)
            self.progress.setRange(0, 0)
            self.progress.show()
            try:
                await job()
            except hudex.HudexError as error:
                say(self.failure, translate(error))
            finally:
                if self._work is this:
                    self._work = None
            self.progress.hide()
            if self.state.text() == doing:
                self.state.clear()

        self.tasks.start(run())

    def keep_asking(self, ask_again: Callable[[], Awaitable[object]]) -> None:
        """No update tells of a colleague's change, or of one over SFTP."""

        async def poll() -> None:
            while True:
                if self.desk.trader.connected:
                    with suppress(hudex.NotConnectedError):
                        await ask_again()
                await asyncio.sleep(_POLL_SECONDS)

        self.tasks.start(poll())

    def _bound(self, box: QDateEdit) -> None:
        first, last = self.desk.market.status.first_day, formats.local(self.desk.market.clock.now)
        box.setDateRange(*(QDate(each.year, each.month, each.day) for each in (first, last)))


_Window = TypeVar("_Window", bound=ReportWindow)
