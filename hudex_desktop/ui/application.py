"""Starts Qt and asyncio on one loop, runs the window, and ends them in a safe order."""

from __future__ import annotations

import asyncio
import gc
import signal
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qtpy import QT5
from qtpy.QtCore import QEvent, Qt, QTimer
from qtpy.QtGui import QIcon
from qtpy.QtWidgets import QApplication

from hudex_desktop.shipped import ICON
from hudex_desktop.ui.appearance import apply_language
from hudex_desktop.ui.library import Library
from hudex_desktop.ui.memory import collect_garbage
from hudex_desktop.ui.theme import apply_theme
from hudex_desktop.ui.window import TITLE, MainWindow

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop

_LARGEST_WINDOW = (1680, 1000)
_HOUSEKEEPING_MILLISECONDS = 500
# Windows' ERROR_NETNAME_DELETED.
_RESET_BY_PEER = 64


def prepare_application() -> QApplication:
    if QT5 and QApplication.instance() is None:
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_EnableHighDpiScaling)
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_UseHighDpiPixmaps)
    application = QApplication.instance() or QApplication(["hudex"])
    assert isinstance(application, QApplication)
    application.setApplicationName(TITLE)
    application.setWindowIcon(QIcon(str(ICON)))
    application.setQuitOnLastWindowClosed(False)
    application.setStyle("fusion")
    font = application.font()
    font.setPointSize(9)
    application.setFont(font)
    return application


def report_unless_reset(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """A guest who hangs up while being accepted is no error of the host's, which listens again."""
    if getattr(context.get("exception"), "winerror", None) != _RESET_BY_PEER:
        loop.default_exception_handler(context)


def run_with_window(
    data: Path | None, language: str | None, work: Callable[[Desktop], Awaitable[int]]
) -> int:
    # After QtPy, so that it picks the same Qt binding.
    import qasync

    application, library = prepare_application(), Library(data)
    apply_theme(library.preferences.theme, library.preferences.colour_blind)
    apply_language(language or library.preferences.language)

    async def main() -> int:
        window = MainWindow()
        screen = application.primaryScreen().availableGeometry()
        window.resize(*map(min, (screen.width(), screen.height()), _LARGEST_WINDOW))
        for each in (signal.SIGINT, signal.SIGTERM):
            signal.signal(each, lambda *_: QTimer.singleShot(0, window.closed.set))
        if window.width() < _LARGEST_WINDOW[0]:
            window.showMaximized()
        else:
            window.show()
        with suppress(asyncio.TimeoutError):
            await asyncio.wait_for(window.painted.wait(), 1)
        # The exchange and the panels are loaded behind a window that is already there.
        from hudex_desktop.ui.desktop import Desktop

        desktop = Desktop(window, library)
        try:
            return await work(desktop)
        finally:
            await desktop.shut_down()
            window.deleteLater()

    # Python may otherwise collect a Qt object on the journal's thread, which crashes Qt.
    # The timer also gives Python the chance to handle a signal.
    gc.disable()
    housekeeping = QTimer()
    housekeeping.timeout.connect(collect_garbage)
    housekeeping.start(_HOUSEKEEPING_MILLISECONDS)
    with qasync.QEventLoop(application) as loop:
        asyncio.set_event_loop(loop)
        loop.set_exception_handler(report_unless_reset)
        status: int = loop.run_until_complete(main())
    housekeeping.stop()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status


async def open_at_start(
    desktop: Desktop, exchange: str | None, then: Callable[[Desktop], None] | None
) -> None:
    """`then` opens something in front of the desktop, in place of any offer."""
    from hudex_desktop.ui.stage.menu import offer_tour

    is_first_start = not desktop.library.names()
    await desktop.open_exchange(exchange or desktop.library.last_exchange())
    if then:
        then(desktop)
    elif desktop.library.preferences.joined and not exchange:
        from hudex_desktop.ui.remote.joining import offer_to_rejoin

        desktop.tasks.start(offer_to_rejoin(desktop))
    elif is_first_start and desktop.workspace:
        offer_tour(desktop)


def run_desktop(
    data: Path | None,
    exchange: str | None,
    language: str | None,
    then: Callable[[Desktop], None] | None = None,
) -> int:
    async def work(desktop: Desktop) -> int:
        from hudex_desktop.ui.errors import ErrorReporter

        reporter = ErrorReporter(desktop.window, desktop.library.folder)
        try:
            await open_at_start(desktop, exchange, then)
            await desktop.window.closed.wait()
        finally:
            reporter.stop()
        return 0

    return run_with_window(data, language, work)
