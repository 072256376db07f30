"""Writes HTML, of the kind that Qt's text engine reads, as an A4 PDF or to a printer."""

from __future__ import annotations

import errno
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

from qtpy.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSaveFile, QSizeF, Qt
from qtpy.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)
from qtpy.QtWidgets import QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.product import TITLE
from hudex_desktop.ui.widgets.dialogs import Message

# As on a screen, so that a pixel in the HTML has its usual size.
_DOTS_PER_INCH = 96
# In millimetres.
_MARGINS = QMarginsF(16, 16, 16, 16)
_FOOTER_DOTS = 28


def add_text(parent: Element, tag: str, text: str, style: str = "") -> Element:
    made = SubElement(parent, tag, style="white-space:pre-wrap;" + style)
    made.text = text
    return made


def write_pdf(path: Path, html: str, title: str) -> None:
    """Each page ends with the title and its number. On OSError an older file stays as it was."""
    file = QSaveFile(str(path))
    if file.open(QIODevice.OpenModeFlag.WriteOnly):
        file.write(render_pdf(html, title))
        if file.commit():
            return
    raise OSError(errno.EIO, file.errorString(), str(path))


def render_pdf(html: str, title: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(TITLE)
    writer.setResolution(_DOTS_PER_INCH)
    paper, upright = QPageSize(QPageSize.PageSizeId.A4), QPageLayout.Orientation.Portrait
    writer.setPageLayout(QPageLayout(paper, upright, _MARGINS, QPageLayout.Unit.Millimeter))
    _paint_pages(writer, html, title)
    return bytes(buffer.data().data())


def offer_to_print(parent: QWidget, html: str, title: str) -> None:
    """Not from a coroutine: Windows' own dialog runs the event loop while it is open."""
    from qtpy.QtPrintSupport import QPrintDialog, QPrinter

    printer = QPrinter()
    printer.setDocName(title)
    dialog = QPrintDialog(printer, parent.window())
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)

    def finished(accepted: int) -> None:
        if accepted:
            printer.setResolution(_DOTS_PER_INCH)
            # PySide2 has no setPageMargins that takes a unit.
            layout = printer.pageLayout()
            layout.setUnits(QPageLayout.Unit.Millimeter)
            layout.setMargins(_MARGINS)
            printer.setPageLayout(layout)
            if not _paint_pages(printer, html, title):
                Message(
                    parent, tr("Nothing was printed"), tr("The printer did not take the job.")
                ).present()
        dialog.deleteLater()

    dialog.finished.connect(finished)
    dialog.setModal(True)
    dialog.show()


def _paint_pages(writer: QPagedPaintDevice, html: str, title: str) -> bool:
    width, height = writer.width(), writer.height() - _FOOTER_DOTS

    font = QFont()
    font.setPointSize(9)
    document = QTextDocument()
    document.documentLayout().setPaintDevice(writer)
    document.setUseDesignMetrics(True)
    document.setDefaultFont(font)
    document.setDocumentMargin(0)
    document.setHtml(html)
    document.setPageSize(QSizeF(width, height))

    painter = QPainter()
    if not painter.begin(writer):
        return False
    pages = document.pageCount()
    for page in range(pages):
        if page:
            writer.newPage()
        _draw(painter, document, QRectF(0, page * height, width, height))
        footer = QRectF(0, height + _FOOTER_DOTS / 2, width, _FOOTER_DOTS / 2)
        font.setPointSize(7)
        painter.setFont(font)
        painter.setPen(Qt.GlobalColor.darkGray)
        painter.drawText(footer, Qt.AlignmentFlag.AlignLeft, title)
        painter.drawText(footer, Qt.AlignmentFlag.AlignRight, f"{page + 1} / {pages}")
    return painter.end()


def _draw(painter: QPainter, document: QTextDocument, part: QRectF) -> None:
    context = QAbstractTextDocumentLayout.PaintContext()
    # The dark theme's text would be white on white paper.
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.Text, Qt.GlobalColor.black)
    context.palette, context.clip = palette, part
    painter.save()
    painter.translate(0, -part.top())
    painter.setClipRect(part)
    document.documentLayout().draw(painter, context)
    painter.restore()
