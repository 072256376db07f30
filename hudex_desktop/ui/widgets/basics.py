"""Small building blocks. Every label shows plain text, whoever wrote it."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable

from qtpy.QtCore import Qt
from qtpy.QtGui import QAction, QFont, QFontMetrics, QKeySequence
from qtpy.QtWidgets import (
    QAbstractSpinBox,
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)


class _WrappedLabel(QLabel):
    def heightForWidth(self, width: int) -> int:
        # A layout asks with its own width, and would then leave a narrower label a line short.
        return int(super().heightForWidth(min(width, self.maximumWidth())))


def label(text: str = "", tone: str = "", *, wrap: bool = False) -> QLabel:
    made = _WrappedLabel() if wrap else QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("tone", tone)
    leave_room_for_accents(made)
    return made


def leave_room_for_accents(text: QLabel) -> None:
    """In some fonts the dots of Ö and Ü reach above the line, and would be cut off."""
    text.setContentsMargins(0, 1, 0, 0)


def set_tone(widget: QWidget, tone: str) -> None:
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def say(target: QLabel, text: str) -> None:
    """Show the label only while it has something to say."""
    target.setText(text)
    target.setVisible(bool(text))


def point_at(field: QWidget) -> None:
    """After a refusal, so that what is typed next replaces what was wrong."""
    field.window().activateWindow()
    field.setFocus()
    text = field.lineEdit() if isinstance(field, QComboBox) else field
    if isinstance(text, (QLineEdit, QAbstractSpinBox)):
        text.selectAll()


def tooltip(text: str) -> str:
    """Qt reads a tooltip as rich text if it looks like it."""
    return "<div style='white-space: pre-wrap'>" + html.escape(text) + "</div>" if text else ""


def button(text: str, pressed: Callable[[], object], *, default: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(default)
    made.setDefault(default)
    made.clicked.connect(lambda *_: pressed())
    return made


def one_of(owner: QWidget, buttons: Iterable[tuple[QPushButton, str]]) -> None:
    """Only one of them is down at a time, in bold and in the colour of its side."""
    group = QButtonGroup(owner)
    for each, side in buttons:
        each.setCheckable(True)
        each.setAutoDefault(False)
        each.setProperty("side", side)
        bold = QFont(each.font())
        bold.setBold(True)
        each.setMinimumWidth(
            max(QFontMetrics(bold).horizontalAdvance(each.text()) + 16, each.sizeHint().width())
        )
        group.addButton(each)


def action(parent: QWidget, text: str, chosen: Callable[[], object], key: str = "") -> QAction:
    made = QAction(text, parent)
    made.setShortcut(QKeySequence(key))
    made.triggered.connect(lambda *_: chosen())
    return made


def row(*parts: QWidget | None) -> QHBoxLayout:
    """None is a stretch."""
    layout = QHBoxLayout()
    for part in parts:
        if part is None:
            layout.addStretch()
        else:
            layout.addWidget(part)
    return layout


def footer(*parts: QWidget | None) -> QHBoxLayout:
    layout = row(*parts)
    layout.setContentsMargins(4, 3, 6, 3)
    layout.setSpacing(6)
    return layout


def stack(owner: QWidget, *parts: QWidget | QLayout, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(8 if margin else 0)
    for part in parts:
        if isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def switch(parent: QWidget, text: str, on: bool, changed: Callable[[bool], object]) -> QAction:
    made = QAction(text, parent)
    made.setCheckable(True)
    made.setChecked(on)
    made.triggered.connect(lambda *_: changed(made.isChecked()))
    return made


def tick(text: str, on: bool) -> QCheckBox:
    made = QCheckBox(text)
    made.setChecked(on)
    return made
