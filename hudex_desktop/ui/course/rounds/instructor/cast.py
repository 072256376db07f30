"""Who plays the next round, and in which role."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QHeaderView, QTreeWidget, QTreeWidgetItem

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.course.rounds.names import Names, titled
from hudex_desktop.ui.widgets.basics import tooltip

_TICKS = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class Cast(QTreeWidget):
    """Ticks each member of the class once, so a tick that the instructor takes away stays away."""

    def __init__(self, own_member: str) -> None:
        super().__init__()
        self.rows: dict[str, tuple[QTreeWidgetItem, QComboBox]] = {}
        self._own_member = own_member
        self._roles: Mapping[str, str] = {}
        self._suggested: set[str] = set()
        self.setAccessibleName(tr("Who plays"))
        self.setRootIsDecorated(False)
        self.setHeaderLabels([tr("Who plays"), tr("Connected"), tr("Role")])
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        header.resizeSection(2, self.fontMetrics().averageCharWidth() * 24)

    def chosen(self) -> dict[str, str]:
        """As StartRound takes it."""
        return {
            member: roles.currentData()
            for member, (item, roles) in self.rows.items()
            if item.checkState(0) == _TICKS[True]
        }

    def offer_roles(self, roles: Mapping[str, str]) -> None:
        self._roles = roles
        for _, box in self.rows.values():
            self._fill(box)

    def show_class(self, everyone: Sequence[hudex.Participant], names: Names) -> None:
        for each in everyone:
            item = (self.rows.get(each.member) or self._add(each.member))[0]
            item.setText(0, titled(each.member, names))
            item.setToolTip(0, tooltip(item.text(0)))
            item.setText(1, tr("Yes") if each.connected else "")
            # The named play even if they come late, since a round cannot be joined afterwards.
            is_of_class = each.member != self._own_member and (
                each.connected or each.member in names
            )
            if is_of_class and each.member not in self._suggested:
                self._suggested.add(each.member)
                item.setCheckState(0, _TICKS[True])

    def _add(self, member: str) -> tuple[QTreeWidgetItem, QComboBox]:
        item, box = QTreeWidgetItem(self), QComboBox()
        item.setCheckState(0, _TICKS[False])
        box.setAccessibleName(f"{tr('Role')}: {member}")
        self._fill(box)
        self.setItemWidget(item, 2, box)
        self.rows[member] = item, box
        return item, box

    def _fill(self, box: QComboBox) -> None:
        before = box.currentData()
        box.clear()
        for key, name in {"": tr("Dealt by lot"), **self._roles}.items():
            box.addItem(name, key)
        box.setCurrentIndex(max(box.findData(before), 0))
