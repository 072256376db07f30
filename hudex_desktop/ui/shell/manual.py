"""The window that F1 opens: the pages of docs/, with the guides in the screen's language."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from qtpy.QtCore import QObject, QSize, Qt, QTimer, QUrl
from qtpy.QtGui import QColor, QImage, QPainter, QPen, QResizeEvent, QTextDocument
from qtpy.QtWidgets import QApplication, QMainWindow, QWidget

from hudex_desktop.i18n import language, tr
from hudex_desktop.product import DOCS
from hudex_desktop.ui.widgets.basics import action, button, row
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.markdown import MARGIN, MarkdownText
from hudex_desktop.ui.widgets.theme import colours

_PICTURE = re.compile(r"!\[[^\]]*\]\(([^)]+)\)")
_WIDTH, _REFIT_MILLISECONDS = 1000, 100


class Pages(MarkdownText):
    """Follows links between the files, and shrinks their pictures to the window's width."""

    def __init__(self) -> None:
        super().__init__(tr("Guides"))
        self.page = DOCS
        self.pictures: dict[str, QImage] = {}
        # With a bar that comes and goes, each fitting would call for another.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._resized = QTimer(self)
        self._resized.setSingleShot(True)
        self._resized.timeout.connect(self._fit_pictures)

    def turn_to(self, page: Path, anchor: str = "") -> None:
        text = page.read_text(encoding="utf-8")
        self.page = page
        self.pictures = {name: QImage(str(page.parent / name)) for name in _PICTURE.findall(text)}
        self.show_page(text, anchor)
        self._fit_pictures()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._resized.start(_REFIT_MILLISECONDS)

    def _fit_pictures(self) -> None:
        """Qt would shrink them without smoothing, which makes their text unreadable."""
        document, ratio = self.document(), self.devicePixelRatioF()
        room = self.viewport().width() - 2 * MARGIN - 4
        for name, picture in self.pictures.items():
            width = int(min(picture.width(), room) * ratio)
            fitted = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            fitted = fitted.convertToFormat(QImage.Format.Format_RGB32)
            _frame(fitted, ratio)
            fitted.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), fitted)
        document.markContentsDirty(0, document.characterCount())


def _frame(picture: QImage, ratio: float) -> None:
    """Without it, the buttons in a picture look like the page's own."""
    painter = QPainter(picture)
    painter.setPen(QPen(QColor(colours().faint), 4 * ratio))
    painter.drawRect(picture.rect())
    painter.end()


class Manual(Dialog):
    def __init__(self, room: QSize, show_keys: Callable[[QWidget], None]) -> None:
        super().__init__(None, tr("Guides"))
        self.setWindowFlag(Qt.WindowType.WindowMinMaxButtonsHint)
        self.made_for, self.pages = (language(), colours()), Pages()
        self._trail: list[tuple[Path, int]] = []
        contents = DOCS / "guides" / f"contents.{language()}.md"
        self.back = button(tr("Back"), self._go_back)
        self.back.setShortcut("Alt+Left")
        self.back.setEnabled(False)
        self.contents = button(tr("Contents"), lambda: self.visit(contents))
        self.keys = button(tr("Mouse and keys"), lambda: show_keys(self))
        close = button(tr("Close"), self.accept)
        self.arrange(
            row(self.back, self.contents, self.keys, None, close), self.pages, resizable=True
        )
        self.resize(min(_WIDTH, room.width()), room.height() * 19 // 20)
        self.pages.anchorClicked.connect(self._follow)
        self.pages.turn_to(contents)
        self.pages.setFocus()

    def visit(self, page: Path, anchor: str = "") -> None:
        self._trail.append((self.pages.page, self.pages.verticalScrollBar().value()))
        self.back.setEnabled(True)
        self.pages.turn_to(page, anchor)
        self.pages.setFocus()

    def _follow(self, link: QUrl) -> None:
        here = self.pages.page
        self.visit((here.parent / link.path()).resolve() if link.path() else here, link.fragment())

    def _go_back(self) -> None:
        page, place = self._trail.pop()
        self.back.setEnabled(bool(self._trail))
        self.pages.turn_to(page)
        # Asking for its size lays the whole page out, without which the bar is too short.
        self.pages.document().size()
        self.pages.verticalScrollBar().setValue(place)
        self.pages.setFocus()


class Guides(QObject):
    """One manual for all windows. It has no parent, so that no dialog can block or close it."""

    def __init__(self, window: QMainWindow, show_keys: Callable[[QWidget], None]) -> None:
        super().__init__(window)
        self._window, self._show_keys = window, show_keys
        self.manual: Manual | None = None
        self.action = action(window, "", self.show, "F1")
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusWindowChanged.connect(self._offer)

    def show(self) -> None:
        """Closing only hides it, so that a reader who tries a step comes back to the same place."""
        if self.manual and self.manual.made_for != (language(), colours()):
            self.discard()
        self.manual = self.manual or Manual(self._window.size(), self._show_keys)
        self.manual.setWindowState(self.manual.windowState() & ~Qt.WindowState.WindowMinimized)
        self.manual.show()
        self.manual.raise_()
        self.manual.activateWindow()

    def discard(self) -> None:
        if self.manual:
            self.manual.hide()
            self.manual.deleteLater()
            self.manual = None

    def _offer(self) -> None:
        """An application-wide key would not work in a modal dialog."""
        if window := QApplication.activeWindow():
            window.addAction(self.action)
