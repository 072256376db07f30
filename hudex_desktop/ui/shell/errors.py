"""An unexpected error goes to a rotating log and a dialog, and the application carries on."""

from __future__ import annotations

import logging
import platform
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from qtpy.QtCore import QTimer
from qtpy.QtWidgets import QApplication, QPlainTextEdit, QWidget

from hudex_desktop import __version__
from hudex_desktop.i18n import tr
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Dialog

_LOG_BYTES, _OLD_LOGS = 2**20, 3


class ErrorDialog(Dialog):
    def __init__(self, parent: QWidget, details: str, log: Path) -> None:
        super().__init__(parent, tr("Something went wrong"))
        self.details = QPlainTextEdit()
        self.details.setPlainText(details)
        self.details.setReadOnly(True)
        self.details.setAccessibleName(tr("Details"))
        self.copy = button(
            tr("&Copy the details"), lambda: QApplication.clipboard().setText(details)
        )
        self.arrange(
            label(tr("Something went wrong"), "title"),
            label(tr("Everything that was confirmed is safe, and you can carry on.")),
            self.details,
            label(tr("The details are also in {log}", log=log), "faint", wrap=True),
            row(self.copy, None, button(tr("Close"), self.accept, default=True)),
            resizable=True,
        )
        self.resize(720, 400)


class ErrorReporter(logging.Handler):
    """Catches uncaught exceptions, and the errors that asyncio and the exchange log."""

    def __init__(self, window: QWidget, folder: Path) -> None:
        super().__init__(logging.ERROR)
        self._window, self._showing, self._log = window, False, folder / "logs" / "hudex.log"
        self._handlers: list[logging.Handler] = [self]
        with suppress(OSError):
            self._log.parent.mkdir(parents=True, exist_ok=True)
            file = RotatingFileHandler(self._log, "a", _LOG_BYTES, _OLD_LOGS, "utf-8", delay=True)
            file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
            self._handlers.append(file)
        self._previous_hook = sys.excepthook
        sys.excepthook = lambda kind, error, trace: logging.getLogger("hudex_desktop").error(
            "%s", kind.__name__, exc_info=(kind, error, trace)
        )
        for handler in self._handlers:
            logging.getLogger().addHandler(handler)

    def stop(self) -> None:
        sys.excepthook = self._previous_hook
        for handler in self._handlers:
            logging.getLogger().removeHandler(handler)
            handler.close()

    def emit(self, record: logging.LogRecord) -> None:
        if not self._showing:
            self._showing = True
            details = "\n".join([__version__, platform.platform(), self.format(record)])
            # Not at once: the error may have come in the middle of a paint.
            QTimer.singleShot(0, lambda: self._show(details))

    def _show(self, details: str) -> None:
        dialog = ErrorDialog(self._window, details, self._log)
        dialog.finished.connect(lambda *_: setattr(self, "_showing", False))
        dialog.present()
