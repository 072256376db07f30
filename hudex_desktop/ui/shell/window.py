"""The main window's frame. It imports little, so that it is on the screen at once."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from pathlib import Path

from qtpy.QtCore import Qt, Signal
from qtpy.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent
from qtpy.QtWidgets import QMainWindow, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.product import TITLE
from hudex_desktop.ui.widgets.basics import label, row, set_tone, stack


class MainWindow(QMainWindow):
    files_dropped = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.painted, self.closed = asyncio.Event(), asyncio.Event()
        # Asked when the user closes the window. If it says no, it may close the window later.
        self.may_close: Callable[[], bool] = lambda: True
        self.setWindowTitle(TITLE)
        self.setAcceptDrops(True)
        self.who, self.warning = label(tone="strong"), label(tone="amber")
        self.where, self.link = label(tone="faint"), label()
        # Whether others trade on the market that is shown.
        self.company = label()
        for each, letters in ((self.who, 50), (self.company, 22), (self.warning, 16)):
            # The menu bar measures its corner only once.
            each.setMinimumWidth(self.fontMetrics().averageCharWidth() * letters)
            each.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.company.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.who.setContentsMargins(0, 1, 12, 0)
        corner = QWidget(self)
        stack(corner, row(self.who, self.company, self.warning)).setContentsMargins(0, 2, 10, 0)
        self.menuBar().setCornerWidget(corner)
        self.link.setContentsMargins(8, 0, 8, 0)
        self.statusBar().addPermanentWidget(self.where)
        self.statusBar().addPermanentWidget(self.link)
        self.show_text()

    def show_text(self, problem: str = "", *choices: QWidget) -> None:
        """In place of an exchange: that it is opening, or why it cannot and what to do."""
        page = QWidget()
        self.message = (
            label(problem, "refusal", wrap=True)
            if problem
            else label(tr("Opening the exchange…"), "faint")
        )
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        if problem:
            self.message.setFixedWidth(self.fontMetrics().averageCharWidth() * 90)
        layout = stack(page, row(None, self.message, None), row(None, *choices, None), margin=12)
        layout.insertStretch(0)
        layout.addStretch()
        self.setCentralWidget(page)
        self.warning.setText(tr("SIMULATION"))
        for each in (self.who, self.company, self.where, self.link):
            each.clear()
        set_tone(self.company, "")
        self.statusBar().clearMessage()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        self.painted.set()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        urls = event.mimeData().urls()
        self.files_dropped.emit([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_close())
        if event.isAccepted():
            self.closed.set()
