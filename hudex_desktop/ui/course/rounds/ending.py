"""The question before a round is ended early."""

from __future__ import annotations

from qtpy.QtWidgets import QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.widgets.basics import button, label, row, tick
from hudex_desktop.ui.widgets.dialogs import Dialog


class EndQuestion(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("End the round?"))
        text = tr(
            "It is scored as it stands, so whatever is still open counts as missed. It cannot be"
            " started again from here."
        )
        self.counts = tick(tr("Count it towards the mean places"), True)
        self.end = button(tr("End it"), self.accept)
        buttons = row(None, self.end, button(tr("Go back"), self.reject, default=True))
        self.arrange(label(self.windowTitle(), "title"), self.paragraph(text), self.counts, buttons)
