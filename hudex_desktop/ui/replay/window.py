"""A past day from the journal, on the usual screen, with a time slider."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Coroutine
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any, NamedTuple

from qtpy.QtCore import QRect, Qt
from qtpy.QtWidgets import QSlider, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr, translate
from hudex_desktop.ui.desk.desk import SPEEDS, Desk
from hudex_desktop.ui.desk.side_window import SideWindow
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import button, footer, label, row, stack
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.fields import choice, day_box, day_of
from hudex_desktop.ui.widgets.tasks import ask

_STEP_SECONDS = 0.1


class _View(NamedTuple):
    where: QRect
    seconds: int
    speed: int
    playing: bool


class ReplayWindow(SideWindow):
    def __init__(self, shell: Shell, parent: QWidget, replay: hudex.Replay) -> None:
        super().__init__(parent, tr("Replay"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._shell, self._replay = shell, replay
        self.desk = Desk(replay.client, replay.client, shell.data_folder, past=True)
        self.workspace = shell.furnished(self.desk)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(tr("Time"))
        self.slider.setRange(0, -((replay.start - replay.end) // timedelta(seconds=1)))
        self.slider.setSingleStep(10)
        self.slider.setPageStep(900)
        self.play = button(tr("Play"), lambda: None)
        self.play.setCheckable(True)
        self.speed = choice({str(each): f"{each}×" for each in SPEEDS}, "60")
        self.speed.setAccessibleName(tr("Clock speed"))
        self.clock = label(tone="strong")
        stack(
            self,
            footer(label(tr("REPLAY"), "amber"), self.play, self.speed, self.slider, self.clock),
            self.workspace,
        ).setStretch(1, 1)
        self.resize(parent.window().size())
        self.slider.setMinimum(self._first_trading())
        # A minute in, when the books have filled.
        self.slider.setValue(self.slider.minimum() + 60)
        self.slider.setFocus()
        self.desk.tasks.start(self._follow_slider())

    def successor(self) -> Callable[[QWidget, Desk], Coroutine[Any, Any, None]]:
        view = _View(
            self.geometry(), self.slider.value(), self.speed.currentIndex(), self.play.isChecked()
        )
        return partial(
            _replay, self._shell, day=formats.local(self._replay.start).date(), view=view
        )

    def restore_view(self, view: _View) -> None:
        self.setGeometry(view.where)
        self.slider.setMinimum(min(self.slider.minimum(), view.seconds))
        self.slider.setValue(view.seconds)
        self.speed.setCurrentIndex(view.speed)
        self.play.setChecked(view.playing)

    def _first_trading(self) -> int:
        """Seconds from the replay's start, or 0 if it ends before any segment opens."""
        start, segments = self._replay.start, self.desk.market.status.segments.values()
        opens = min(time.fromisoformat(each.opens) for each in segments)
        opening = datetime.combine(formats.local(start).date(), opens, hudex.BUDAPEST)
        return max(int((opening - start).total_seconds()), 0) if opening < self._replay.end else 0

    async def _follow_slider(self) -> None:
        """Only the latest position is sought, however fast the slider is dragged."""
        shown, ahead, slider = -1, 0.0, self.slider
        while True:
            if self.play.isChecked() and not slider.isSliderDown():
                whole, ahead = divmod(ahead + _STEP_SECONDS * int(self.speed.currentData()), 1)
                slider.setValue(slider.value() + int(whole))
                self.play.setChecked(slider.value() < slider.maximum())
            if slider.value() != shown:
                shown = slider.value()
                await self._replay.seek(self._replay.start + timedelta(seconds=shown))
                self.clock.setText(formats.moment(self.desk.market.clock.now))
                # The operator may have brought the opening forward on that day.
                slider.setMinimum(min(slider.minimum(), self._first_trading()))
            await asyncio.sleep(_STEP_SECONDS)


class DayDialog(Dialog):
    def __init__(self, parent: QWidget, market: hudex.Market) -> None:
        super().__init__(parent, tr("Replay a day"))
        self.day = day_box(formats.local(market.clock.now).date())
        self.day.setDateRange(day_box(market.status.first_day).date(), self.day.date())
        self.day.setAccessibleName(tr("Day"))
        buttons = row(
            None, button(tr("Replay"), self.accept, default=True), button(tr("Close"), self.reject)
        )
        text = self.paragraph(
            tr("See a day again as you saw it. The live market goes on meanwhile.")
        )
        self.arrange(text, row(label(tr("Day")), self.day, None), buttons)


async def replay_a_day(shell: Shell, parent: QWidget, desk: Desk) -> None:
    chooser = DayDialog(parent, desk.market)
    if await ask(chooser):
        await _replay(shell, parent, desk, day_of(chooser.day))


async def _replay(
    shell: Shell, parent: QWidget, desk: Desk, day: date, view: _View | None = None
) -> None:
    desk.reported.emit(tr("Reading the journal…"))
    try:
        replay = await desk.trader.replay(day)
    except hudex.HudexError as error:
        Message(parent, tr("Cannot replay that day"), translate(error)).present()
        return
    finally:
        desk.reported.emit("")
    async with replay.client:
        window = ReplayWindow(shell, parent, replay)
        if view:
            window.restore_view(view)
        try:
            await ask(window, modal=False)
        finally:
            await window.desk.close()
