"""Writes HTML, of the kind that Qt's text engine reads, as an A4 PDF."""

from __future__ import annotations

import errno
from pathlib import Path

from qtpy.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSaveFile, QSizeF, Qt
from qtpy.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from hudex_desktop.product import TITLE

# As on a screen, so that a pixel in the HTML has its usual size.
_DOTS_PER_INCH = 96
_MARGIN_MILLIMETRES = 16
_FOOTER_DOTS = 28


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
    paper, margins = QPageSize(QPageSize.PageSizeId.A4), QMarginsF(*[_MARGIN_MILLIMETRES] * 4)
    upright = QPageLayout.Orientation.Portrait
    writer.setPageLayout(QPageLayout(paper, upright, margins, QPageLayout.Unit.Millimeter))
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

    painter = QPainter(writer)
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
    painter.end()
    return bytes(buffer.data().data())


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
