"""Keeps other hands off the screen while the demo plays, and frames what the caption means."""

from __future__ import annotations

from collections.abc import Callable

from qtpy.QtCore import QEvent, QRect, Qt, QTimer, Signal
from qtpy.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen, QRegion
from qtpy.QtWidgets import QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.widgets.theme import colours

_FOLLOW_MILLISECONDS = 100
_DIMMING = 70


class Shield(QWidget):
    """Lies over all that is under the strip, and outlasts each chapter's screen."""

    key_pressed = Signal(int)

    def __init__(self, strip: QWidget) -> None:
        super().__init__(strip.parentWidget())
        self._strip = strip
        self.areas: Callable[[], list[QRect]] = list
        self.framed: list[QRect] = []
        self.is_curtain = False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        # Banners come and go and the window may be resized, and the frames must move with them.
        timer = QTimer(self)
        timer.timeout.connect(self._follow)
        timer.start(_FOLLOW_MILLISECONDS)

    def cover(self) -> None:
        self.show()
        self.raise_()
        self.setFocus()
        self._follow()

    def set_curtain(self, drawn: bool) -> None:
        """Hides the screen, while it runs through scenes that nobody has asked for."""
        self.is_curtain = drawn
        self.cover()
        self.update()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
        elif event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            # A key that is held too long would race to the end.
            if not event.isAutoRepeat():
                self.key_pressed.emit(event.key())
        else:
            return super().event(event)
        return True

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        if self.is_curtain:
            painter.fillRect(self.rect(), QColor(colours().window))
            painter.setPen(QColor(colours().faint))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, tr("Setting the scene…"))
        elif self.framed:
            outside = QRegion(self.rect())
            for area in self.framed:
                outside = outside.subtracted(QRegion(area))
            painter.setClipRegion(outside)
            painter.fillRect(self.rect(), QColor(0, 0, 0, _DIMMING))
            painter.setClipping(False)
            painter.setPen(QPen(QColor(colours().amber), 2))
            for area in self.framed:
                painter.drawRect(area.adjusted(1, 1, -1, -1))
        painter.end()

    def _follow(self) -> None:
        page = self._strip.parentWidget()
        assert page is not None
        self.setGeometry(page.rect().adjusted(0, self._strip.height(), 0, 0))
        if self.isVisible() and (areas := self.areas()) != self.framed:
            self.framed = areas
            self.update()
