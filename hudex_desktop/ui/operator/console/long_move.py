"""A move of the clock cannot be undone, so a long one is asked about and can be stopped."""

from __future__ import annotations

import asyncio
from datetime import datetime, timedelta

from qtpy.QtWidgets import QProgressBar, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.widgets.basics import action, button, label, row
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.tasks import ask

_LONG = timedelta(days=7)
_STEPS = 1000


class MoveProgress(Dialog):
    """Leaving it in any way pauses the clock."""

    def __init__(self, parent: QWidget, desk: Desk, target: datetime) -> None:
        super().__init__(parent, tr("Moving the clock"))
        self._desk, self._start, self._target = desk, desk.market.clock.now, target
        self.bar, self.now = QProgressBar(), label(tone="strong")
        self.bar.setRange(0, _STEPS)
        self.bar.setTextVisible(False)
        self.bar.setAccessibleName(tr("Moving the clock"))
        self.pause = button(tr("&Pause the clock"), self.reject)
        self.addAction(action(self, tr("&Pause the clock"), self.reject, "Ctrl+P"))
        text = tr(
            "The clock is moving on to {target}. Pause stops it where it is.",
            target=formats.moment(target),
        )
        self.arrange(self.paragraph(text), self.bar, row(self.now, None, self.pause))
        desk.changed.connect(self._follow)
        self._follow(Frame())

    def _follow(self, frame: Frame) -> None:
        now = self._desk.market.clock.now
        self.bar.setValue(int(_STEPS * min((now - self._start) / (self._target - self._start), 1)))
        self.now.setText(formats.moment(now))

    def reject(self) -> None:
        self._desk.tasks.start(self._desk.operator.send(hudex.SetClockSpeed(speed=0)))


async def move_clock(parent: QWidget, desk: Desk, to: datetime) -> None:
    """`to` is Budapest time, as it was typed."""
    command, target = hudex.MoveClock(to=to), to.replace(tzinfo=hudex.BUDAPEST)
    if to - formats.local(desk.market.clock.now).replace(tzinfo=None) <= _LONG:
        reply = await desk.operator.send(command)
    elif await ask(_question(parent, desk.market.clock.now, target)):
        progress = MoveProgress(parent, desk, target)
        shown = asyncio.ensure_future(ask(progress))
        try:
            reply = await desk.operator.send(command)
        finally:
            shown.cancel()
    else:
        return
    if not reply.ok:
        title = tr("Moving the clock") if reply.codes == ["interrupted"] else tr("Refused")
        Message(parent, title, explained(reply.problems)).present()


def _question(parent: QWidget, start: datetime, target: datetime) -> Message:
    days = (target.date() - formats.local(start).date()).days
    text = tr(
        "The clock will go from {start} to {target}, and can never be moved back. All that falls"
        " due on the way happens: orders expire, positions are settled and contracts are"
        " delivered.",
        start=formats.moment(start),
        target=formats.moment(target),
    )
    title = tr("Move the clock {days} days on?", days=formats.whole(days))
    return Message(parent, title, text, tr("Move the clock"))
