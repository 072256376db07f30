"""Choosing the contracts and columns of the trader's own sheet."""

from __future__ import annotations

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QCheckBox, QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.settings.preferences import OwnSheet
from hudex_desktop.ui.desk.contracts import in_sheet_order
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.sheet.cells import FIGURES
from hudex_desktop.ui.widgets.basics import button, label, point_at, row, say
from hudex_desktop.ui.widgets.dialogs import Dialog

_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class OwnSheetDialog(Dialog):
    def __init__(self, parent: QWidget, market: hudex.Market, sheet: OwnSheet) -> None:
        super().__init__(parent, tr("My sheet"))
        self.name = QLineEdit(sheet.name)
        self.name.setMaxLength(24)
        self.name.setAccessibleName(tr("Name"))
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setAccessibleName(tr("Contracts"))
        self.products: dict[str, QTreeWidgetItem] = {}
        for contract in in_sheet_order(market.contracts.values()):
            if contract.product not in self.products:
                item = self.products[contract.product] = QTreeWidgetItem(
                    self.tree, [term(contract.product)]
                )
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsAutoTristate)
                item.setCheckState(0, _UNCHECKED)
            child = QTreeWidgetItem(self.products[contract.product], [contract.name])
            picked = contract.name in sheet.contracts or contract.product in sheet.contracts
            child.setCheckState(0, _CHECKED if picked else _UNCHECKED)
        self.columns = {field: QCheckBox(tr(title)) for field, (title, _) in FIGURES.items()}
        side = QVBoxLayout()
        side.addWidget(label(tr("Columns beside the bid and ask"), "strong"))
        for field, box in self.columns.items():
            box.setChecked(field in sheet.columns)
            side.addWidget(box)
        side.addStretch()
        choices = row(self.tree)
        choices.addLayout(side)
        self.refusal, self.save = (
            self.paragraph(tone="refusal"),
            button(tr("Save"), self._check, default=True),
        )
        self.arrange(
            row(label(tr("Name")), self.name),
            choices,
            self.paragraph(
                tr("Tick a whole product, and its new contracts join as old ones expire."), "faint"
            ),
            self.refusal,
            row(None, self.save, button(tr("Close"), self.reject)),
            resizable=True,
        )
        self.resize(self.sizeHint().width(), 480)

    def sheet(self) -> OwnSheet:
        contracts = []
        for product, item in self.products.items():
            children = [item.child(place) for place in range(item.childCount())]
            picked = [each.text(0) for each in children if each and each.checkState(0) == _CHECKED]
            contracts += [product] if len(picked) == len(children) else picked
        columns = [field for field, box in self.columns.items() if box.isChecked()]
        return OwnSheet(self.name.text().strip(), contracts, columns)

    def _check(self) -> None:
        if self.sheet().name and self.sheet().contracts:
            self.accept()
        else:
            say(self.refusal, tr("Give the sheet a name, and tick at least one contract."))
            point_at(self.tree if self.sheet().name else self.name)
