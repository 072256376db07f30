"""A coloured strip with a text and buttons, hidden while it has nothing to say."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qtpy.QtWidgets import QFrame, QPushButton

from hudex_desktop.ui.widgets.basics import button, label, row


class Banner(QFrame):
    def __init__(self, tone: str, choices: Mapping[str, Callable[[], object]]) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.setProperty("tone", tone)
        self.text = label(wrap=True)
        self.buttons: list[QPushButton] = [button(*choice) for choice in choices.items()]
        layout = row(self.text, *self.buttons)
        layout.setStretch(0, 1)
        layout.setContentsMargins(10, 4, 6, 4)
        layout.setSpacing(6)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str) -> None:
        self.text.setText(text)
        self.setVisible(bool(text))
