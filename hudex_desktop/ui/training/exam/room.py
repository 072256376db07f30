"""What the exam window offers its pages."""

from __future__ import annotations

import asyncio
from collections.abc import Coroutine
from random import Random
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QWidget

from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.training.exam.figures import default_rules
from hudex_desktop.training.exam.progress import Progress
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.training.exam.parts import (
    Page,
    learner_title,
)
from hudex_desktop.ui.widgets.tasks import Tasks


class Room(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.window, Qt.WindowType.Window)
        self.closed, self.tasks, self._showing = asyncio.Event(), Tasks(), Tasks()
        self.shell, self.chance = shell, Random()
        self.progress = Progress(shell.data_folder.root)
        self.bank = Bank(default_rules(), shell.data_folder.root)

    @property
    def learner_name(self) -> str:
        return learner_title(self.progress.learners().get(self.progress.learner, ""))

    def show_alone(self, showing: Coroutine[Any, Any, None]) -> None:
        """One situation is shown at a time."""

        async def instead() -> None:
            await self._showing.cancel()
            self._showing.start(showing)

        self.tasks.start(instead())

    def come_forward(self) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()

    def redraw(self) -> None:
        raise NotImplementedError

    async def refresh(self) -> None:
        raise NotImplementedError

    def visit(self, page: Page | None) -> None:
        raise NotImplementedError

    def go_home(self) -> None:
        raise NotImplementedError

    def study(self, topic: str, chapter: str = "") -> None:
        raise NotImplementedError

    def practise(self, topic: str) -> None:
        raise NotImplementedError
