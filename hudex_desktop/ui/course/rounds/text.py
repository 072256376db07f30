"""A page of headings, paragraphs and tables, for the screen or for paper. Its text stays text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QTextBrowser

from hudex_desktop.ui.widgets.pdf import add_text
from hudex_desktop.ui.widgets.theme import Colours, colours


class Text:
    def __init__(self, theme: Colours | None = None) -> None:
        self.theme, self._body = theme or colours(), Element("body")

    @property
    def html(self) -> str:
        return tostring(self._body, "unicode", "html")

    def title(self, text: str) -> None:
        add_text(self._body, "h2", text, "margin-top:0;margin-bottom:4px")

    def heading(self, text: str) -> None:
        add_text(self._body, "h3", text, "margin-top:12px;margin-bottom:3px")

    def paragraph(self, text: str, *, faint: bool = False) -> None:
        ink = f"color:{self.theme.faint}" if faint else ""
        add_text(self._body, "p", text, "margin-top:2px;margin-bottom:4px;" + ink)

    def picture(self, source: str, width: int, height: int) -> None:
        line = SubElement(self._body, "p")
        SubElement(line, "img", src=source, width=str(width), height=str(height))

    def table(self, rows: Iterable[Sequence[str]], shape: str, *, bold_row: int = -1) -> None:
        """`shape` has a letter for each column: l(eft), r(ight) or w(rapped)."""
        table = SubElement(self._body, "table", cellspacing="0", width="100%")
        for number, cells in enumerate(rows):
            line = SubElement(table, "tr")
            if number % 2 == 0:
                line.set("bgcolor", self.theme.window)
            for text, kind in zip(cells, shape):
                style = "padding:3px 6px;" + ("font-weight:bold;" if number == bold_row else "")
                cell = add_text(
                    line, "td", text, style + ("" if kind == "w" else "white-space:pre")
                )
                cell.set("align", "right" if kind == "r" else "left")
            if shape.endswith("w"):
                cell.set("width", "100%")


class Reader(QTextBrowser):
    """It keeps its place while a live page is rewritten."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._html = ""
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        # Qt makes a table of the full width a pixel too wide.
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document().setDocumentMargin(10)

    def show_text(self, text: Text) -> None:
        bar = self.verticalScrollBar()
        if (html := text.html) != self._html and not bar.isSliderDown():
            place, self._html = bar.value(), html
            self.setHtml(html)
            bar.setValue(place)
