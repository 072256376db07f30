"""Starts Qt and asyncio on one loop, runs the window, and ends them in a safe order."""

from __future__ import annotations

import asyncio
import gc
import signal
import sys
import traceback
from collections.abc import Awaitable, Callable
from pathlib import Path
from types import TracebackType

from qtpy import QT5
from qtpy.QtCore import QEvent, Qt, QTimer
from qtpy.QtGui import QIcon
from qtpy.QtWidgets import QApplication

from hudex_desktop.shipped import ICON
from hudex_desktop.ui.dialogs.messages import Message
from hudex_desktop.ui.library import Library
from hudex_desktop.ui.theme import apply_theme
from hudex_desktop.ui.window import MainWindow

_LARGEST_WINDOW = (1680, 1000)
_HOUSEKEEPING_MILLISECONDS = 500


def prepare_application() -> QApplication:
    if QT5 and QApplication.instance() is None:
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_EnableHighDpiScaling)
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_UseHighDpiPixmaps)
        # As Qt 6 does. Qt 5 trusts X11's physical size, and the sheet would not fit.
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_Use96Dpi, sys.platform == "linux")
    application = QApplication.instance() or QApplication(["hudex"])
    assert isinstance(application, QApplication)
    application.setApplicationName("HUDEX Desktop")
    application.setWindowIcon(QIcon(str(ICON)))
    application.setQuitOnLastWindowClosed(False)
    application.setStyle("Fusion")
    font = application.font()
    font.setPointSize(9)
    application.setFont(font)
    return application


def run_with_window(data: Path | None, work: Callable[[MainWindow], Awaitable[int]]) -> int:
    # After QtPy, so that it picks the same Qt binding.
    import qasync

    application = prepare_application()
    library = Library(data)
    apply_theme(library.setting("theme", "dark"))

    async def main() -> int:
        window = MainWindow(library)
        screen = application.primaryScreen().availableGeometry()
        window.resize(*map(min, (screen.width(), screen.height()), _LARGEST_WINDOW))
        for each in (signal.SIGINT, signal.SIGTERM):
            signal.signal(each, lambda *_: QTimer.singleShot(0, window.close))
        try:
            return await work(window)
        finally:
            await window.shut_down()
            window.deleteLater()

    # Python may otherwise collect a Qt object on the journal's thread, which crashes Qt.
    # The timer also gives Python the chance to handle a signal.
    gc.disable()
    housekeeping = QTimer()
    housekeeping.timeout.connect(_collect_garbage)
    housekeeping.start(_HOUSEKEEPING_MILLISECONDS)
    with qasync.QEventLoop(application) as loop:
        asyncio.set_event_loop(loop)
        status: int = loop.run_until_complete(main())
    housekeeping.stop()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status


def run_desktop(data: Path | None, exchange: str | None) -> int:
    async def work(window: MainWindow) -> int:
        sys.excepthook = _ErrorReporter(window)
        if window.width() < _LARGEST_WINDOW[0]:
            window.showMaximized()
        else:
            window.show()
        await window.open_exchange(exchange or window.library.last_exchange())
        await window.closed.wait()
        sys.excepthook = sys.__excepthook__
        return 0

    return run_with_window(data, work)


def _collect_garbage() -> None:
    counts, thresholds = gc.get_count(), gc.get_threshold()
    due = [age for age in range(3) if counts[age] > thresholds[age] > 0]
    if due:
        gc.collect(max(due))


class _ErrorReporter:
    """Shows an unexpected error, one at a time, and lets the application carry on."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._showing = False

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if sys.stderr:
            traceback.print_exception(kind, error, trace)
        if not self._showing:
            self._showing = True
            # Not at once: the error may have come in the middle of a paint.
            QTimer.singleShot(0, lambda: self._show(f"{kind.__name__}: {error}"))

    def _show(self, cause: str) -> None:
        text = f"{cause}\n\nYour orders and trades are safe, and you can carry on."
        message = Message(self._window, "Something went wrong", text)
        message.finished.connect(lambda *_: setattr(self, "_showing", False))
        message.present()
