"""Fields that hosting and joining share."""

from __future__ import annotations

from qtpy.QtWidgets import QLineEdit, QSpinBox

HIGHEST_PORT = 65535


def whole_box(most: int, value: int = 1) -> QSpinBox:
    box = QSpinBox()
    box.setRange(1, most)
    box.setValue(value)
    return box


def password_box() -> QLineEdit:
    box = QLineEdit()
    box.setEchoMode(QLineEdit.EchoMode.Password)
    return box
