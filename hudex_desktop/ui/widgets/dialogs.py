"""Plain messages and questions."""

from __future__ import annotations

from collections.abc import Mapping

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QAbstractButton, QDialog, QFormLayout, QLabel, QLayout, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.widgets.basics import button, label, leave_room_for_accents, row, stack

_ROLES = (QFormLayout.ItemRole.LabelRole, QFormLayout.ItemRole.FieldRole)


class Dialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent.window() if parent else None)
        self.setWindowTitle(title)
        self.setWindowFlag(Qt.WindowType.WindowContextHelpButtonHint, False)

    def arrange(self, *parts: QWidget | QLayout, resizable: bool = False) -> None:
        layout = stack(self, *parts, margin=12)
        name_fields(self)
        for each in self.findChildren(QLabel):
            if each.contentsMargins().isNull():
                leave_room_for_accents(each)
        if not resizable:
            layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)

    @property
    def text_width(self) -> int:
        return self.fontMetrics().averageCharWidth() * 66

    def paragraph(self, text: str = "", tone: str = "") -> QLabel:
        """Wrapped text, which is hidden while it is empty."""
        made = label(text, tone, wrap=True)
        made.setFixedWidth(self.text_width)
        if not text:
            made.hide()
        return made

    def present(self) -> None:
        """Show it beside the window, which stays usable."""
        self.finished.connect(self.deleteLater)
        self.show()
        self.activateWindow()


class Message(Dialog):
    """With `yes`, it is a question."""

    def __init__(
        self, parent: QWidget | None, title: str, text: str, yes: str = "", no: str = ""
    ) -> None:
        super().__init__(parent, title)
        self.text = self.paragraph(text)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = [button(yes or tr("OK"), self.accept, default=True)]
        if yes:
            buttons.append(button(no or tr("Go back"), self.reject))
        self.arrange(label(title, "title"), self.text, row(None, *buttons))


def labelled(fields: Mapping[str, QWidget]) -> QFormLayout:
    form = QFormLayout()
    for title, field in fields.items():
        form.addRow(title, field)
    return form


def name_fields(owner: QWidget) -> None:
    """Screen readers find a form's label only for a field that is alone in its row."""
    for form in owner.findChildren(QFormLayout):
        for number in range(form.rowCount()):
            title, fields = (form.itemAt(number, role) for role in _ROLES)
            text = title and title.widget()
            if not isinstance(text, QLabel) or fields is None:
                continue
            inner = fields.layout()
            for item in [inner.itemAt(n) for n in range(inner.count())] if inner else [fields]:
                field = item and item.widget()
                if (
                    field
                    and not field.accessibleName()
                    and not isinstance(field, (QLabel, QAbstractButton))
                ):
                    field.setAccessibleName(text.text())
