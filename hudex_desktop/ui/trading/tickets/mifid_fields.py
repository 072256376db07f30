"""The order ticket's MiFID II fields, folded away until asked for."""

from __future__ import annotations

from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QToolButton, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, tr
from hudex_desktop.ui.desk.words import terms
from hudex_desktop.ui.widgets.basics import label, stack
from hudex_desktop.ui.widgets.fields import choice

_TEXT_FIELDS = {
    "client_id": N_("Client id"),
    "decision_maker": N_("Decision maker"),
    "execution_maker": N_("Execution maker"),
    "algo_id": N_("Algo id"),
}


class MifidFields(QWidget):
    def __init__(self, identity: hudex.Identity) -> None:
        super().__init__()
        self.purpose = choice(terms("speculative", "hedging"), identity.purpose)
        self.texts = {name: QLineEdit() for name in _TEXT_FIELDS}
        for name, hint in {
            "client_id": tr("LEI or short code; empty on own account"),
            "decision_maker": identity.decision_maker,
            "execution_maker": identity.execution_maker,
            "algo_id": ", ".join(identity.algo_ids) or tr("none is registered"),
        }.items():
            self.texts[name].setPlaceholderText(hint)
        self.liquidity = QCheckBox(tr("Liquidity provision (market makers only)"))
        self.liquidity.setAccessibleName(self.liquidity.text())
        self.body = QWidget()
        form = QFormLayout(self.body)
        form.setContentsMargins(0, 4, 0, 0)
        form.addRow(tr("Purpose"), self.purpose)
        for name, title in _TEXT_FIELDS.items():
            form.addRow(tr(title), self.texts[name])
        form.addRow("", self.liquidity)
        if identity.front_end != "joule":
            form.addRow(label(tr("The HUDEX Client takes these from your defaults."), "faint"))
            self.body.setEnabled(False)
        self.fold = QToolButton()
        self.fold.setText(tr("&MiFID II fields"))
        self.fold.setCheckable(True)
        self.fold.setAutoRaise(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(self._unfold)
        stack(self, self.fold, self.body)
        self._unfold(False)

    def values(self) -> dict[str, Any]:
        return {
            "purpose": self.purpose.currentData(),
            "liquidity_provision": self.liquidity.isChecked(),
            **{name: edit.text().strip() or None for name, edit in self.texts.items()},
        }

    def show_order(self, order: hudex.Order) -> None:
        self.purpose.setCurrentIndex(self.purpose.findData(order.purpose))
        self.liquidity.setChecked(order.liquidity_provision)
        for name, edit in self.texts.items():
            edit.setText(getattr(order, name))
        self.body.setEnabled(False)

    def _unfold(self, unfolded: bool) -> None:
        self.fold.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        self.body.setVisible(unfolded)
