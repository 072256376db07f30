"""Tells the operator that the exchange has found damage in its file."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from qtpy.QtCore import QObject, QTimer
from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.widgets.dialogs import Message

# Once a login, however often the screen is built again.
_told: WeakKeyDictionary[hudex.Client, str] = WeakKeyDictionary()


class DamageWarning(QObject):
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        super().__init__(parent)
        self._operator, self._parent = desk.operator, parent
        desk.changed.connect(self._follow)
        # The news may have come before the screen, which has no window yet.
        timer = QTimer(self)
        timer.setSingleShot(True)
        timer.timeout.connect(self._warn)
        timer.start(0)

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Notice):
            self._warn()

    def _warn(self) -> None:
        found = [each for each in self._operator.market.notices if each.kind == "journal_damaged"]
        if found and _told.get(self._operator) != found[-1].facts["count"]:
            _told[self._operator] = found[-1].facts["count"]
            title = tr("The exchange's file is damaged")
            Message(self._parent, title, words.notice(found[-1])).present()
