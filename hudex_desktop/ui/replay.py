"""A past day from the journal, on the usual screen, with a time slider."""

from __future__ import annotations

import asyncio
from datetime import datetime, timedelta

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QSlider, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.command import choice, day_box, day_of
from hudex_desktop.ui.dialogs.messages import Dialog, Message
from hudex_desktop.ui.language import told, tr
from hudex_desktop.ui.operator_actions import SPEEDS
from hudex_desktop.ui.tasks import ask
from hudex_desktop.ui.widgets import button, footer, label, row, stack
from hudex_desktop.ui.workspace import Workspace

_STEP_SECONDS = 0.1


class ReplayWindow(Dialog):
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
        opens = datetime.strptime(self.desk.market.status.segments["power"].opens, "%H:%M").time()
        opening = datetime.combine(formats.local(replay.start).date(), opens, hudex.BUDAPEST)
        self.slider.setValue(int((opening - replay.start).total_seconds()) + 60)
        self.slider.setFocus()
        self.desk.tasks.start(self._follow_slider())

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
    if not await ask(chooser):
        return
    desk.reported.emit(tr("Reading the journal…"))
    try:
        replay = await desk.trader.replay(day_of(chooser.day))
    except hudex.HudexError as error:
        Message(parent, tr("Cannot replay that day"), told(str(error))).present()
        return
    finally:
        desk.reported.emit("")
    async with replay.client:
        window = ReplayWindow(parent, desk, replay)
        try:
            await ask(window, modal=False)
        finally:
            await window.desk.close()
