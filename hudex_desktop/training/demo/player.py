"""Plays the scenes in time. Pausing and stepping change when things happen, never what."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from hudex_desktop.training.demo.scenes import Scene
from hudex_desktop.training.demo.show import CONTRACT, Show
from hudex_desktop.training.drills.crowd import let_pass
from hudex_engine.deadline import within

_TICKS_A_SECOND = 2


class Player:
    def __init__(self, show: Show, scenes: Sequence[Scene], speed: float = 1) -> None:
        self._show, self._scenes = show, scenes
        self._tick_seconds = 1 / (_TICKS_A_SECOND * speed)
        self.paused = self.stopped = False
        self._steps = 0
        self._due = 0.0
        self._stirred = asyncio.Event()

    def set_paused(self, paused: bool) -> None:
        self.paused, self._due = paused, time.monotonic()
        self._stirred.set()

    def step(self) -> None:
        """Go on to the next scene at once, paused or not."""
        self._steps += 1
        self._stirred.set()

    def stop(self) -> None:
        """`play` returns when the action in hand is complete."""
        self.stopped = True
        self._stirred.set()

    async def play(
        self, caption: Callable[[Scene, Show], None], progress: Callable[[int, int], None]
    ) -> None:
        show, done = self._show, 0
        total = sum(each.seconds for each in self._scenes) * _TICKS_A_SECOND
        for scene in self._scenes:
            if scene.action:
                await getattr(show, scene.action)()
            await show.screen.point_at(CONTRACT, *scene.frame)
            caption(scene, show)
            self._due = time.monotonic()
            for _ in range(scene.seconds * _TICKS_A_SECOND):
                await self._wait_for_tick()
                if self.stopped:
                    return
                if scene.pace:
                    await let_pass(show.operator, seconds=scene.pace / _TICKS_A_SECOND)
                done += 1
                progress(done, total)
            self._steps = max(self._steps - 1, 0)

    async def _wait_for_tick(self) -> None:
        self._due += self._tick_seconds
        while not (self._steps or self.stopped):
            left = self._due - time.monotonic()
            if left <= 0 and not self.paused:
                return
            self._stirred.clear()
            with suppress(asyncio.TimeoutError):
                await within(None if self.paused else left, self._stirred.wait())
