"""Starts Qt and asyncio on one loop, runs the window, and ends them in a safe order."""

from __future__ import annotations

import asyncio
import gc
import signal
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qtpy import QT5
from qtpy.QtCore import QEvent, Qt, QTimer
from qtpy.QtGui import QIcon
from qtpy.QtWidgets import QApplication

from hudex_desktop.product import ICON, TITLE
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.shell.window import MainWindow
from hudex_desktop.ui.widgets.locale import apply_language
from hudex_desktop.ui.widgets.theme import apply_theme

if TYPE_CHECKING:
    from hudex_desktop.ui.shell.shell import Feature, Shell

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
    data: Path | None,
    language: str | None,
    features: Callable[[], Sequence[Feature]],
    work: Callable[[Shell], Awaitable[int]],
) -> int:
    # After QtPy, so that it picks the same Qt binding.
    import qasync

    application, data_folder = prepare_application(), DataFolder(data)
    apply_theme(data_folder.preferences.theme, data_folder.preferences.colour_blind)
    apply_language(language or data_folder.preferences.language)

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
        from hudex_desktop.ui.shell.shell import Shell

        shell = Shell(window, data_folder, features())
        # Modules and classes last as long as the program. Scanning them would stall the screen.
        gc.freeze()
        try:
            return await work(shell)
        finally:
            await shell.shut_down()
            window.deleteLater()

    # Python may otherwise collect a Qt object on the journal's thread, which crashes Qt.
    # The timer also gives Python the chance to handle a signal.
    gc.disable()
    housekeeping = QTimer()
    housekeeping.timeout.connect(_collect_garbage)
    housekeeping.start(_HOUSEKEEPING_MILLISECONDS)
    with qasync.QEventLoop(application) as loop:
        asyncio.set_event_loop(loop)
        loop.set_exception_handler(report_unless_reset)
        status: int = loop.run_until_complete(main())
    housekeeping.stop()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status


def _collect_garbage() -> None:
    ages = enumerate(zip(gc.get_count(), gc.get_threshold()))
    if due := [age for age, (count, threshold) in ages if count > threshold > 0]:
        gc.collect(max(due))
