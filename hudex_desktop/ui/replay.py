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
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.command import choice, day_box, day_of
from hudex_desktop.ui.dialogs.messages import Dialog, Message, SideWindow
from hudex_desktop.ui.operator_actions import SPEEDS
from hudex_desktop.ui.tasks import ask
from hudex_desktop.ui.widgets import button, footer, label, row, stack
from hudex_desktop.ui.workspace import Workspace

_STEP_SECONDS = 0.1


class _Place(NamedTuple):
    where: QRect
    seconds: int
    speed: int
    playing: bool


class ReplayWindow(SideWindow):
    def __init__(self, parent: QWidget, live: Desk, replay: hudex.Replay) -> None:
        super().__init__(parent, tr("Replay"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._replay = replay
        self.desk = Desk(replay.client, replay.client, live.library, past=True)
        self.workspace = Workspace(self.desk)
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
        place = _Place(
            self.geometry(), self.slider.value(), self.speed.currentIndex(), self.play.isChecked()
        )
        return partial(_replay, day=formats.local(self._replay.start).date(), place=place)

    def return_to(self, place: _Place) -> None:
        self.setGeometry(place.where)
        self.slider.setMinimum(min(self.slider.minimum(), place.seconds))
        self.slider.setValue(place.seconds)
        self.speed.setCurrentIndex(place.speed)
        self.play.setChecked(place.playing)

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


async def replay_a_day(parent: QWidget, desk: Desk) -> None:
    chooser = DayDialog(parent, desk.market)
    if await ask(chooser):
        await _replay(parent, desk, day_of(chooser.day))


async def _replay(parent: QWidget, desk: Desk, day: date, place: _Place | None = None) -> None:
    desk.reported.emit(tr("Reading the journal…"))
    try:
        replay = await desk.trader.replay(day)
    except hudex.HudexError as error:
        Message(parent, tr("Cannot replay that day"), translate(str(error))).present()
        return
    finally:
        desk.reported.emit("")
    async with replay.client:
        window = ReplayWindow(parent, desk, replay)
        if place:
            window.return_to(place)
        try:
            await ask(window, modal=False)
        finally:
            await window.desk.close()
