"""Redraws the Windows icon and the installer's side picture from the product's SVG icon.

python -m installers.windows.draw_pictures
"""

from __future__ import annotations

import struct
from pathlib import Path

from qtpy.QtCore import QBuffer, QRectF, Qt
from qtpy.QtGui import QColor, QImage, QPainter
from qtpy.QtSvg import QSvgRenderer

from installers.windows.product import ICON, SIDE_PICTURE

_SIZES = (16, 20, 24, 32, 40, 48, 64, 256)
_BACKGROUND = "#161b22"


def _drawn(width: int, height: int, background: QColor, place: QRectF) -> QImage:
    image = QImage(width, height, QImage.Format.Format_ARGB32)
    image.fill(background)
    painter = QPainter(image)
    QSvgRenderer(str(ICON.with_suffix(".svg"))).render(painter, place)
    painter.end()
    return image


def _icon_image(size: int) -> bytes:
    """The largest as PNG and the rest as bitmaps, which is what every Windows reads."""
    image = _drawn(size, size, QColor(Qt.GlobalColor.transparent), QRectF(0, 0, size, size))
    buffer = QBuffer()
    image.save(buffer, "PNG" if size == _SIZES[-1] else "ICO")  # type: ignore[call-overload]
    one_image_header = 0 if size == _SIZES[-1] else 22
    return bytes(buffer.data().data())[one_image_header:]


def _write_icon(path: Path) -> None:
    images = [_icon_image(size) for size in _SIZES]
    header, offset = struct.pack("<3H", 0, 1, len(images)), 6 + 16 * len(images)
    for size, image in zip(_SIZES, images):
        header += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    path.write_bytes(header + b"".join(images))


if __name__ == "__main__":
    _write_icon(ICON)
    side = _drawn(164, 314, QColor(_BACKGROUND), QRectF(18, 60, 128, 128))
    side.convertToFormat(QImage.Format.Format_RGB888).save(str(SIDE_PICTURE))
