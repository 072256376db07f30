"""Joins the player to the training window, and to the presenter's buttons and keys."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

from qtpy.QtCore import Qt

from hudex_desktop.i18n import formats, tr
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.training.demo.player import Player
from hudex_desktop.training.demo.scenes import Chapter, Scene, Script, length, load_script
from hudex_desktop.training.demo.show import Show, create_exchange
from hudex_desktop.training.drills.phrases import Facts
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.training.demo.chooser import Chooser
from hudex_desktop.ui.training.demo.controls import SELECTIONS, Controls
from hudex_desktop.ui.training.demo.pointer import Pointer
from hudex_desktop.ui.training.demo.shield import Shield
from hudex_desktop.ui.training.strip import worded
from hudex_desktop.ui.training.window import TrainingWindow, open_training_window
from hudex_desktop.ui.widgets.basics import set_tone
from hudex_desktop.ui.widgets.tasks import ask


class Presenter(Controls):
    """The player's Stage."""

    training: TrainingWindow
    shield: Shield
    _show: Show

    def __init__(
        self, script: Script, folder: DataFolder, selection: str, speed: float, *, close: bool
    ) -> None:
        self._is_tour = selection == "tour"
        super().__init__(script, is_tour=self._is_tour)
        self._script, self._folder, self._close_at_end = script, folder, close
        # Nobody may have made an own selection yet.
        selection = selection if self._scenes_of(selection) else "five"
        self.player = Player(self, script, self._scenes_of(selection), speed)
        self._name_selection(selection)
        self.playing = self.finished = False
        # None while a scene is being set.
        self.shown: Scene | None = None
        self._at_rest = asyncio.Event()
        self._connect()

    def begin(self, training: TrainingWindow, scene: Scene | None) -> None:
        self.training, self.shield = training, Shield(self)
        self.shield.key_pressed.connect(self._take_key)
        self._go_to(scene or self.player.selection[0])

    async def open_chapter(self, chapter: Chapter) -> Show:
        training, exchange = self.training, await create_exchange(chapter)
        await training.use(exchange)
        trader, operator = await exchange.connect("alfa1"), await exchange.connect("operator")
        await training.seat(trader, operator)
        self.shield.cover()
        training.workspace.desk.changed.connect(self._show_clock)
        self._show = Show(chapter, exchange, trader, operator, Pointer(training, self.shield))
        return self._show

    def announce(self, scene: Scene, *, hidden: bool) -> None:
        self.shown, self.shield.areas = None, list
        self._at_rest.clear()
        self.say(worded(scene.title))
        self.shield.set_curtain(hidden or self.shield.is_curtain)
        self.show_time(scene, 0)
        self._refresh()

    def show_scene(self, scene: Scene, facts: Facts) -> None:
        self.shown = scene
        self._at_rest.set()
        self.say(worded(scene.title), worded(scene.caption, facts))
        self.shield.set_curtain(False)
        self._show_clock()
        self.training.statusBar().showMessage(
            tr("Space: pause. Left and right arrows: step back and on. Esc: take over.")
        )

    def show_time(self, scene: Scene, seconds: int) -> None:
        selection = self.player.selection
        before, _ = self._script.around(scene, selection)
        self.bar.setRange(0, length(selection))
        self.bar.setValue(length(before) + (seconds if scene in selection else 0))

    def _connect(self) -> None:
        def on(signal: Any, perform: Callable[[], object]) -> None:
            signal.connect(lambda *_: perform())

        on(self.back.clicked, self._step_back)
        on(self.pause.clicked, self._toggle)
        on(self.step.clicked, self._step)
        on(self.take_over.clicked, self.player.stop)
        on(self.again.clicked, self._restart)
        on(self.leave.clicked, lambda: self.training.close())
        for scene, entry in self.scene_entries.items():
            on(entry.triggered, partial(self._go_to, scene))
        for name, entry in self.selection_entries.items():
            on(entry.triggered, self._ask_own if name == "own" else partial(self._select, name))
        for menu in (self.scene_menu, self.selection_menu):
            on(menu.aboutToShow, partial(self.player.hold, True))
            on(menu.aboutToHide, partial(self.player.hold, False))

    async def _play(self) -> None:
        self.training.menuBar().setEnabled(False)
        while (finished := await self.player.play()) and self.loop.isChecked():
            self.player.go_to(self.player.selection[0])
        self.playing, self.finished = False, finished
        self._refresh()
        if finished and self._close_at_end:
            self.training.close()
        else:
            await self._hand_over()

    async def _hand_over(self) -> None:
        texts = [tr("The screen is yours, and the clock runs. Start again replays the demo.")]
        if self._is_tour:
            texts = [
                tr(
                    "Try it here, or close this window and trade on your own exchange: nothing is"
                    " real. F1 opens the guides, and the desktop's Training menu has"
                    " drills and exam practice."
                )
            ]
        if was_closed := self._show.is_closed():
            texts.insert(0, tr("The market had closed, so we have skipped to its next opening."))
        self.shown, self.shield.areas = None, list
        self.say(tr("Over to you"))
        await self._show.hand_over()
        if was_closed:
            await self.training.show_contract(self._show.chapter.contract)
        self.caption.setText(" ".join(texts))
        if self.finished:
            self.bar.setValue(self.bar.maximum())
        self.leave.setText(tr("Close"))
        self.training.statusBar().clearMessage()
        self.training.menuBar().setEnabled(True)
        self.shield.hide()
        self.training.workspace.setFocus()

    def _scenes_of(self, selection: str) -> list[Scene]:
        if selection == "all":
            return self._script.scenes
        named = {**self._script.selections, "own": self._folder.preferences.demo_scenes}
        return self._script.select(named[selection])

    def _name_selection(self, selection: str) -> None:
        self.selection = selection
        if selection in SELECTIONS:
            self.selections.setText(tr(SELECTIONS[selection]))

    def _select(self, selection: str) -> None:
        self.player.selection = self._scenes_of(selection)
        self._name_selection(selection)
        self._restart()

    def _ask_own(self) -> None:
        async def choose() -> None:
            # A change of chapter closes every dialog.
            await self._at_rest.wait()
            chosen = self._scenes_of("own") or self.player.selection
            chooser = Chooser(self, self._script.scenes, chosen)
            if await ask(chooser):
                self._folder.preferences.demo_scenes = [each.key for each in chooser.chosen()]
                self._folder.save()
                self._select("own")
            self.player.hold(False)

        self.player.hold(True)
        self.training.tasks.start(choose())

    def _go_to(self, scene: Scene) -> None:
        self.player.go_to(scene)
        if not self.playing:
            self.playing, self.finished = True, False
            self.training.perform(self._play)
        self._refresh()

    def _restart(self) -> None:
        self._go_to(self.player.selection[0])

    def _step_back(self) -> None:
        # After the hand-over, the scene to go back to is the one that was left.
        if scene := self.player.previous if self.playing else self.player.wanted:
            self._go_to(scene)

    def _step(self) -> None:
        if following := self.player.following:
            self._go_to(following)
        elif self.playing:
            self.player.step()

    def _toggle(self) -> None:
        self.player.set_paused(not self.player.paused)
        self._refresh()

    def _take_key(self, key: int) -> None:
        keys = Qt.Key
        # A presenter's remote control sends Page Up and Page Down.
        for known, control in (
            ((keys.Key_Space,), self.pause),
            ((keys.Key_Left, keys.Key_PageUp), self.back),
            ((keys.Key_Right, keys.Key_PageDown), self.step),
            ((keys.Key_Escape,), self.take_over),
        ):
            if key in known:
                control.click()

    def _refresh(self) -> None:
        player, playing = self.player, self.playing
        self.mark(player.wanted, player.selection)
        self.back.setEnabled(not playing or player.previous is not None)
        self.step.setEnabled(playing or player.following is not None)
        self.take_over.setEnabled(playing)
        self.pause.setEnabled(playing)
        self.pause.setText(tr("Play") if player.paused else tr("Pause"))

    def _show_clock(self, *_: object) -> None:
        """The demo moves a stopped clock in fixed steps, which the toolbar would call a pause."""
        if self.playing:
            screen = self.training.workspace
            screen.part(TradingBar).clock.setText(formats.moment(screen.desk.market.clock.now))
            set_tone(screen.part(TradingBar).clock, "strong")


async def present(
    shell: Shell,
    selection: str = "five",
    *,
    loop: bool = False,
    speed: float = 1,
    close_at_end: bool = False,
) -> bool:
    """Returns when its window has closed, with whether the demo had reached its end."""
    script, scene, paused = load_script(), None, False
    while True:
        presenter = Presenter(script, shell.data_folder, selection, speed, close=close_at_end)
        presenter.loop.setChecked(loop)
        presenter.player.set_paused(paused)
        title = tr("Tour") if selection == "tour" else tr("Demo")
        async with open_training_window(shell, title, presenter) as training:
            presenter.begin(training, scene)
            await training.closed.wait()
            if not training.must_reopen:
                return presenter.finished
            selection, scene = presenter.selection, presenter.player.wanted
            loop, paused = presenter.loop.isChecked(), presenter.player.paused
