"""The menu bar. Features register entries, and know nothing of each other's."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from qtpy.QtGui import QAction
from qtpy.QtWidgets import QMenu, QMenuBar, QWidget

from hudex_desktop.i18n import N_, tr
from hudex_desktop.ui.widgets.basics import action

MenuName = Literal["file", "orders", "view", "member", "reports", "training", "operator", "help"]

_TITLES: dict[MenuName, str] = {
    "file": N_("&File"),
    "orders": N_("&Orders"),
    "view": N_("&View"),
    "member": N_("&Member"),
    "reports": N_("&Reports"),
    "training": N_("&Training"),
    "operator": N_("O&perator"),
    "help": N_("&Help"),
}


class _Entry(NamedTuple):
    menu: MenuName
    section: int
    entry: QAction | QMenu


class Entries:
    """A line parts a menu's sections. Within one, entries keep the order in which they came."""

    def __init__(self, owner: QWidget) -> None:
        self.owner = owner
        self.listed: list[_Entry] = []

    def add(self, menu: MenuName, section: int, *entries: QAction | QMenu) -> None:
        self.listed += [_Entry(menu, section, each) for each in entries]

    def action(
        self, menu: MenuName, section: int, text: str, chosen: Callable[[], object], key: str = ""
    ) -> QAction:
        made = action(self.owner, text, chosen, key)
        self.add(menu, section, made)
        return made


class MenuBar:
    def __init__(self, bar: QMenuBar) -> None:
        self._bar = bar
        self._menus: dict[MenuName, QMenu] = {}

    def __getitem__(self, name: MenuName) -> QMenu:
        return self._menus[name]

    def show(self, *sources: Entries) -> None:
        """In place of what it showed before. A menu without entries is left out."""
        self._bar.clear()
        for menu in self._menus.values():
            menu.deleteLater()
        self._menus = {name: QMenu(tr(title), self._bar) for name, title in _TITLES.items()}
        listed = [each for source in sources for each in source.listed]
        sections: dict[MenuName, int] = {}
        for name, section, entry in sorted(listed, key=lambda each: each.section):
            if sections.get(name, section) != section:
                self._menus[name].addSeparator()
            sections[name] = section
            self._menus[name].addAction(entry.menuAction() if isinstance(entry, QMenu) else entry)
        for menu in self._menus.values():
            if not menu.isEmpty():
                self._bar.addMenu(menu)
