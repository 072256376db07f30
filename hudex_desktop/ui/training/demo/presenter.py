"""The demo's captions and the presenter's controls."""

from __future__ import annotations

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QProgressBar

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.training.demo.player import Player
from hudex_desktop.training.demo.scenes import Scene, scenes
from hudex_desktop.training.demo.show import Show, create_exchange
from hudex_desktop.ui.desk.desk import Frame
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.training.demo.pointer import Pointer
from hudex_desktop.ui.training.strip import Strip, large_text, worded
from hudex_desktop.ui.training.window import TrainingWindow, open_training_window
from hudex_desktop.ui.widgets.basics import button, label, row, set_tone, stack, tick

_CAPTION_LINES = 2


class Presenter(Strip):
    training: TrainingWindow

    def __init__(self, *, short: bool, loop: bool, speed: float, close_at_end: bool) -> None:
        super().__init__()
        self._scenes, self._speed, self._close_at_end = scenes(short=short), speed, close_at_end
        self.player: Player | None = None
        self.pointer: Pointer | None = None
        self.shown: Scene | None = None
        self.finished = False
        self.title, self.place = label(tone="title"), label(tone="faint")
        self.caption = large_text(13)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.caption.ensurePolished()
        # Always as high, so that the screen below keeps still.
        self.caption.setMinimumHeight(_CAPTION_LINES * self.caption.fontMetrics().lineSpacing() + 4)
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setFixedSize(160, 8)
        self.bar.setAccessibleName(tr("Time"))
        self.pause, self.step = button("", self._toggle), button(tr("Next scene"), self._step)
        self.loop = tick(tr("Loop"), loop)
        self.take_over = button(tr("Take over"), self._take_over)
        self.again = button(tr("Start again"), self.begin)
        self.leave = button(tr("Skip") if short else tr("Close"), lambda: self.training.close())
        controls = (self.pause, self.step, self.loop, self.take_over, self.again, self.leave)
        for control in controls:
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        heading = row(self.title, None, self.place, self.bar, *controls)
        heading.setSpacing(8)
        stack(self, heading, self.caption, margin=8).setSpacing(2)
        self.loop.setVisible(not short)

    def begin(self) -> None:
        self.player, self.finished = None, False
        self.title.setText(tr("Opening the exchange…"))
        self.caption.clear()
        self._enable()
        self.training.perform(self._play)

    async def _play(self) -> None:
        training, exchange = self.training, await create_exchange()
        await training.use(exchange)
        trader, operator = await exchange.connect("alfa1"), await exchange.connect("operator")
        await training.seat(trader, operator)
        self.pointer = Pointer(training)
        self.pointer.shield.key_pressed.connect(self._take_key)
        training.workspace.desk.changed.connect(self._show_clock)
        training.statusBar().showMessage(
            tr("Space: pause. Right arrow: next scene. Esc: take over.")
        )
        show = Show(exchange, trader, operator, self.pointer)
        self.player = player = Player(show, self._scenes, self._speed)
        self._enable()
        await player.play(self._show_scene, self._show_time)
        self.player, self.finished = None, not player.stopped
        if self.finished and self.loop.isChecked():
            self.begin()
        elif self.finished and self._close_at_end:
            training.close()
        else:
            await self._hand_over(operator)

    async def _hand_over(self, operator: hudex.Client) -> None:
        assert self.pointer is not None
        self.pointer.let_go()
        self._enable()
        self.leave.setText(tr("Close"))
        self.training.statusBar().clearMessage()
        if not self.finished:
            self.title.setText(tr("Over to you"))
            self.caption.setText(
                tr("The market runs on, and the screen is yours. Start again replays the demo.")
            )
        await operator.send(hudex.SetClockSpeed(speed=1))

    def _show_scene(self, scene: Scene, show: Show) -> None:
        self.shown = scene
        self.title.setText(worded(scene.title))
        self.caption.setText(worded(scene.caption, show.facts))
        self.place.setText(f"{self._scenes.index(scene) + 1} / {len(self._scenes)}")

    def _show_time(self, done: int, total: int) -> None:
        self.bar.setRange(0, total)
        self.bar.setValue(done)

    def _show_clock(self, frame: Frame) -> None:
        """The demo moves a stopped clock in fixed steps, which the toolbar would call a pause."""
        if self.player and not self.player.paused:
            screen = self.training.workspace
            screen.part(TradingBar).clock.setText(formats.moment(screen.desk.market.clock.now))
            set_tone(screen.part(TradingBar).clock, "strong")

    def _enable(self) -> None:
        for each in (self.pause, self.step, self.take_over):
            each.setEnabled(self.player is not None)
        paused = self.player is not None and self.player.paused
        self.pause.setText(tr("Play") if paused else tr("Pause"))

    def _toggle(self) -> None:
        if self.player:
            self.player.set_paused(not self.player.paused)
            self._enable()

    def _step(self) -> None:
        if self.player:
            self.player.step()

    def _take_over(self) -> None:
        if self.player:
            self.player.stop()

    def _take_key(self, key: int) -> None:
        keys = Qt.Key
        for known, perform in (
            (keys.Key_Space, self._toggle),
            (keys.Key_Right, self._step),
            # What a presenter's remote control sends.
            (keys.Key_PageDown, self._step),
            (keys.Key_Escape, self._take_over),
        ):
            if key == known:
                perform()


async def present(
    shell: Shell,
    *,
    short: bool = False,
    loop: bool = False,
    speed: float = 1,
    close_at_end: bool = False,
) -> bool:
    """Returns when its window has closed, with whether the demo had reached its end."""
    presenter = Presenter(short=short, loop=loop, speed=speed, close_at_end=close_at_end)
    title = tr("Tour") if short else tr("Demo")
    async with open_training_window(shell, title, presenter) as presenter.training:
        presenter.begin()
        await presenter.training.closed.wait()
        return presenter.finished
