"""The window that F1 opens: the pages of docs/, with the guides in the screen's language."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from qtpy.QtCore import Qt, QTimer, QUrl
from qtpy.QtGui import QImage, QResizeEvent, QTextDocument
from qtpy.QtWidgets import QMainWindow

from hudex_desktop.i18n import language, tr
from hudex_desktop.product import DOCS
from hudex_desktop.ui.widgets.basics import button, row
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.markdown import MARGIN, MarkdownText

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
            fitted.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), fitted)
        document.markContentsDirty(0, document.characterCount())


class Manual(Dialog):
    def __init__(self, window: QMainWindow, show_keys: Callable[[], None]) -> None:
        super().__init__(window, tr("Guides"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.language, self.pages = language(), Pages()
        self._trail: list[tuple[Path, int]] = []
        contents = DOCS / "guides" / f"contents.{self.language}.md"
        self.back = button(tr("Back"), self._go_back)
        self.back.setShortcut("Alt+Left")
        self.back.setEnabled(False)
        self.contents = button(tr("Contents"), lambda: self.visit(contents))
        self.keys = button(tr("Mouse and keys"), show_keys)
        close = button(tr("Close"), self.accept)
        self.arrange(
            row(self.back, self.contents, self.keys, None, close), self.pages, resizable=True
        )
        self.resize(min(_WIDTH, window.width()), window.height() * 19 // 20)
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


def show_manual(window: QMainWindow, show_keys: Callable[[], None]) -> None:
    """Closing only hides it, so that a reader who tries a step comes back to the same place."""
    manual = next((each for each in window.children() if isinstance(each, Manual)), None)
    if manual and manual.language != language():
        manual.setParent(None)
        manual.deleteLater()
        manual = None
    manual = manual or Manual(window, show_keys)
    manual.show()
    manual.activateWindow()
