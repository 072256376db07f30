"""`hudex exam`: the desktop, with the exam window in front of it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from hudex_desktop.ui.application import run_with_window

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop


def run_exam(data: Path | None, exchange: str | None, language: str | None) -> int:
    async def work(desktop: Desktop) -> int:
        from hudex_desktop.ui.errors import ErrorReporter
        from hudex_desktop.ui.exam.menu import open_exam

        reporter = ErrorReporter(desktop.window, desktop.library.folder)
        try:
            await desktop.open_exchange(exchange or desktop.library.last_exchange())
            open_exam(desktop)
            await desktop.window.closed.wait()
        finally:
            reporter.stop()
        return 0

    return run_with_window(data, language, work)
