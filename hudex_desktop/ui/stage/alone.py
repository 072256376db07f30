"""`hudex demo`: the demo's window on its own, without opening any of the user's exchanges."""

from __future__ import annotations

import sys
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from hudex_desktop.ui.application import run_with_window

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop


def run_demo(
    data: Path | None, language: str | None, *, loop: bool, speed: float, close_at_end: bool
) -> int:
    errors: list[BaseException] = []

    async def work(desktop: Desktop) -> int:
        from hudex_desktop.ui.stage.presenter import present

        def fail(
            kind: type[BaseException], error: BaseException, trace: TracebackType | None
        ) -> None:
            # A demo that has failed would otherwise stand still for ever.
            errors.append(error)
            sys.__excepthook__(kind, error, trace)
            desktop.window.closed.set()

        sys.excepthook = fail
        desktop.window.hide()
        try:
            await present(desktop, loop=loop, speed=speed, close_at_end=close_at_end)
        finally:
            sys.excepthook = sys.__excepthook__
        return 1 if errors else 0

    return run_with_window(data, language, work)
