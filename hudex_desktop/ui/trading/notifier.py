"""Tells the trader of fills, notices, news and alerts, without taking the keyboard's focus."""

from __future__ import annotations

from collections import deque

from qtpy.QtCore import QEvent, QObject, Qt, QTimer
from qtpy.QtWidgets import QApplication, QLabel, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.headlines import text_of

_SHOWN_MILLISECONDS, _MOST_LINES = 6000, 3
# These have a banner.
_SHOWN_ELSEWHERE = (
    "halted",
    "suspended",
    "cascaded",
    "consent_asked",
    "margin_call",
    "margin_call_missed",
    "clearing_member_failed",
)


class Notifier(QLabel):
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        super().__init__(parent)
        self._desk = desk
        self._newest_fill = max((fill.trade for fill in desk.market.fills), default=0)
        self._lines: deque[str] = deque(maxlen=_MOST_LINES)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("tone", "toast")
        self.setWordWrap(True)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.hide)
        desk.changed.connect(self._follow)
        parent.installEventFilter(self)

    def tell(self, text: str) -> None:
        preferences = self._desk.data_folder.preferences
        self._desk.reported.emit(text)
        if preferences.sound:
            QApplication.beep()
        if preferences.notifications:
            if not self.isVisible():
                self._lines.clear()
            self._lines.append(text)
            self.setText("\n".join(self._lines))
            self._go_to_corner()
            self.show()
            self.raise_()
            self._timer.start(_SHOWN_MILLISECONDS)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._go_to_corner()
        return False

    def _go_to_corner(self) -> None:
        if parent := self.parentWidget():
            width = self.fontMetrics().averageCharWidth() * 58
            height = self.heightForWidth(width)
            left, top = parent.width() - width - 8, parent.height() - height - 8
            self.setGeometry(left, top, width, height)

    def _follow(self, frame: Frame) -> None:
        fills = [each for each in frame.each(hudex.Fill) if each.trade > self._newest_fill]
        self._newest_fill = max([self._newest_fill, *(each.trade for each in fills)])
        # The ticket has already told of the trader's own deals.
        user = self._desk.market.identity.user
        texts = [words.deal(each) for each in fills if not (each.aggressor and each.user == user)]
        texts += [
            words.notice(each)
            for each in frame.notices
            if not each.operator_only and each.kind not in _SHOWN_ELSEWHERE
        ]
        # The operator's own headlines come as notices too.
        news = () if frame.jumped else frame.each(hudex.Headline)
        texts += [tr("News: {text}", text=text_of(each)) for each in news if each.wording]
        for text in texts[-_MOST_LINES:]:
            self.tell(text)
