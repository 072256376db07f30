"""Plays the scenes in time. Pausing and jumping change when things happen, never what."""

from __future__ import annotations

import asyncio
from contextlib import suppress
from typing import Protocol

from hudex_desktop.training.demo.scenes import Chapter, Scene, Script
from hudex_desktop.training.demo.show import Show
from hudex_desktop.training.drills.phrases import Facts
from hudex_engine.deadline import within

# Setting a scene counts towards its length, but the caption stays for this share at least.
_LEAST_SHARE = 2 / 3


class Stage(Protocol):
    async def open_chapter(self, chapter: Chapter) -> Show: ...

    def announce(self, scene: Scene, *, hidden: bool) -> None:
        """The screen is about to change. If `hidden`, it passes through other scenes first."""

    def show_scene(self, scene: Scene, facts: Facts) -> None: ...
    def show_time(self, scene: Scene, seconds: int) -> None: ...


class Player:
    """A scene is always reached through all those before it in its chapter, shown or not."""

    def __init__(
        self, stage: Stage, script: Script, selection: list[Scene], speed: float = 1
    ) -> None:
        self._stage, self._script, self._speed = stage, script, speed
        self.selection, self.wanted = selection, selection[0]
        self.paused = self._held = False
        self._redirected = self._ending = self._stopped = False
        self._stirred = asyncio.Event()
        # The open exchange, the last scene that was opened on it, and that scene's moves so far.
        self._show: Show | None = None
        self._place, self._moves = -1, 0

    @property
    def previous(self) -> Scene | None:
        return next(reversed(self._script.around(self.wanted, self.selection)[0]), None)

    @property
    def following(self) -> Scene | None:
        return next(iter(self._script.around(self.wanted, self.selection)[1]), None)

    def set_paused(self, paused: bool) -> None:
        self.paused = paused
        self._stirred.set()

    def hold(self, held: bool) -> None:
        """Waits while the presenter chooses, and leaves their own pause as it is."""
        self._held = held
        self._stirred.set()

    def go_to(self, scene: Scene) -> None:
        """At once, paused or not."""
        self.wanted, self._redirected = scene, True
        self._ending = self._stopped = False
        self._stirred.set()

    def step(self) -> None:
        if following := self.following:
            self.go_to(following)
        else:
            self._ending = True
            self._stirred.set()

    def stop(self) -> None:
        """`play` returns as soon as the wanted scene is on the screen."""
        self._ending = self._stopped = True
        self._stirred.set()

    async def play(self) -> bool:
        """From the wanted scene, on a new exchange. Returns whether it has played to the end."""
        self._show, clock = None, asyncio.get_event_loop().time
        while self._redirected or not self._ending:
            scene, began, self._redirected = self.wanted, clock(), False
            show = await self._reach(scene)
            if not self._redirected:
                self._stage.show_scene(scene, show.facts)
                whole = scene.seconds / self._speed
                await self._run(show, scene, max(began + whole - clock(), whole * _LEAST_SHARE))
        return not self._stopped

    async def _reach(self, scene: Scene) -> Show:
        """Gives up half way if another scene is wanted meanwhile."""
        show, chapter = self._show, self._script.chapter_of(scene)
        place = chapter.scenes.index(scene)
        if show is None or show.chapter != chapter or (self._place, self._moves) > (place, 0):
            self._stage.announce(scene, hidden=True)
            show = self._show = await self._stage.open_chapter(chapter)
            self._place, self._moves = -1, 0
        else:
            self._stage.announce(scene, hidden=place > self._place + 1)
        while self._place < place and not self._redirected:
            if self._place >= 0 and self._moves < chapter.scenes[self._place].moves:
                await self._move(show)
            else:
                self._place, self._moves = self._place + 1, 0
                await show.open_scene(chapter.scenes[self._place])
        return show

    async def _run(self, show: Show, scene: Scene, duration: float) -> None:
        due = asyncio.get_event_loop().time()
        for second in range(scene.seconds):
            self._stage.show_time(scene, second)
            due = await self._wait(due + duration / scene.seconds)
            if self._redirected or self._ending:
                return
            if scene.pace:
                await self._move(show)
        if not (self._redirected or self._ending):
            self.step()

    async def _move(self, show: Show) -> None:
        # One long move would not do: the simulated members then act differently.
        self._moves += 1
        await show.let_pass(show.chapter.scenes[self._place].pace)

    async def _wait(self, due: float) -> float:
        """Returns `due`, put off by the time that was spent in a pause."""
        clock = asyncio.get_event_loop().time
        while not (self._redirected or self._ending):
            self._stirred.clear()
            now = clock()
            if self.paused or self._held:
                await self._stirred.wait()
                due += clock() - now
            elif now < due:
                with suppress(asyncio.TimeoutError):
                    await within(due - now, self._stirred.wait())
            else:
                break
        return due
