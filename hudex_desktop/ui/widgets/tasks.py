"""Runs coroutines from Qt handlers, and waits for dialogs without blocking the loop."""

from __future__ import annotations

import asyncio
import sys
from collections.abc import Coroutine
from typing import Any

from qtpy.compat import isalive
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDialog

from hudex_desktop.client import NotConnectedError


class Tasks:
    def __init__(self) -> None:
        self._running: set[asyncio.Future[Any]] = set()

    def __bool__(self) -> bool:
        return bool(self._running)

    def start(self, work: Coroutine[Any, Any, object]) -> None:
        task = asyncio.ensure_future(work)
        self._running.add(task)
        task.add_done_callback(self._finished)

    async def cancel(self) -> None:
        for task in self._running:
            task.cancel()
        await self.finish()

    async def finish(self) -> None:
        if self._running:
            await asyncio.wait(self._running)

    def _finished(self, task: asyncio.Future[Any]) -> None:
        self._running.discard(task)
        error = None if task.cancelled() else task.exception()
        # A lost connection already has its banner.
        if error and not isinstance(error, NotConnectedError):
            sys.excepthook(type(error), error, error.__traceback__)


async def ask(dialog: QDialog, *, modal: bool = True) -> bool:
    """Whether it was accepted. `exec()` would re-enter the loop and break every other task."""
    answer: asyncio.Future[int] = asyncio.get_event_loop().create_future()

    def finished(result: int) -> None:
        if not answer.done():
            answer.set_result(result)

    dialog.finished.connect(finished)
    if modal:
        dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.show()
    try:
        return bool(await answer)
    finally:
        # It may have gone with its parent, such as the console.
        if isalive(dialog):  # type: ignore[no-untyped-call]
            dialog.hide()
            dialog.deleteLater()
