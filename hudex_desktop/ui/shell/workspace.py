"""Everything on the screen that belongs to one desk. Features furnish it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any, Protocol, TypeVar

from qtpy.QtCore import QObject, Signal
from qtpy.QtWidgets import QMenu, QToolBar, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.docking import GROUPS, Docking, Panel
from hudex_desktop.ui.shell.layouts import LAYOUTS
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.widgets.basics import action, stack, switch
from hudex_desktop.ui.widgets.plot import Plot
from hudex_desktop.ui.widgets.table import Table

_Part = TypeVar("_Part", bound=QObject)


class HasView(Protocol):
    """Its state holds no widget and no translated text, since a new screen replaces both."""

    def view_state(self) -> Any: ...

    def restore_view(self, state: Any) -> None: ...


class Workspace(QWidget):
    contract_chosen = Signal(str)
    # The user wants to connect again, after the connection has ended for good.
    reopen_asked = Signal()

    def __init__(self, desk: Desk, furnishers: Iterable[Callable[[Workspace], None]]) -> None:
        super().__init__()
        self.desk, self.entries = desk, Entries(self)
        # The one that the charts show and the menus act on.
        self.contract = ""
        self._panels: dict[str, Panel] = {}
        self._kept: list[HasView] = []
        centre, banners = QWidget(), QWidget()
        self._centre, self._banners = stack(centre, banners), stack(banners)
        self._banners.setSpacing(1)
        saved = b"" if desk.read_only else desk.data_folder.preferences.layout
        self.docking = Docking(centre, saved)
        self._layout = stack(self, self.docking)
        for furnish in furnishers:
            furnish(self)
        self.docking.place()
        self._add_view_entries()

    def set_centre(self, widget: QWidget) -> None:
        self._centre.insertWidget(0, widget, 1)

    def add_toolbar(self, toolbar: QToolBar) -> None:
        self._layout.insertWidget(0, toolbar)
        self._layout.setStretchFactor(self.docking, 1)

    def add_banner(self, banner: QWidget) -> None:
        """Banners stand under the centre, so that its rows keep still."""
        self._banners.addWidget(banner)

    def add_panels(self, *panels: Panel) -> None:
        for each in panels:
            self._panels[each.key] = each
            self.docking.add(each)

    def keep(self, *parts: HasView) -> None:
        """Their state is carried over to the next screen, as every table's and plot's is."""
        self._kept += parts

    def panel(self, key: str) -> QWidget:
        return self._panels[key].widget

    def reveal(self, key: str) -> None:
        self.docking.reveal(self.panel(key))

    def part(self, kind: type[_Part]) -> _Part:
        """What another feature has furnished. Raises LookupError."""
        found = self.findChild(kind)
        if found is None:
            raise LookupError(kind.__name__)
        return found

    def choose(self, contract: str) -> None:
        self.contract = contract
        self.contract_chosen.emit(contract)

    def view_state(self) -> tuple[str, dict[Hashable, Any]]:
        return self.contract, {key: each.view_state() for key, each in self._views().items()}

    def restore_view(self, state: tuple[str, dict[Hashable, Any]]) -> None:
        contract, states = state
        views = [(each, states[key]) for key, each in self._views().items() if key in states]
        # Choosing a contract resets the plots' zoom, so they come after it.
        for each, view in views:
            if not isinstance(each, Plot):
                each.restore_view(view)
        if contract in self.desk.market.contracts:
            self.choose(contract)
        for each, view in views:
            if isinstance(each, Plot):
                each.restore_view(view)

    def _views(self) -> dict[Hashable, HasView]:
        plots = [each.widget for each in self._panels.values() if isinstance(each.widget, Plot)]
        parts: list[HasView] = [*self._kept, self.docking, *plots]
        views: dict[Hashable, HasView] = {type(each): each for each in parts}
        views.update({each.titles: each for each in self.findChildren(Table)})
        return views

    def _add_view_entries(self) -> None:
        docking, menu = self.docking, QMenu(tr("&Panels"), self)
        for each in sorted(self._panels.values(), key=lambda panel: GROUPS.index(panel.group)):
            menu.addAction(action(menu, each.title, partial(self.reveal, each.key), each.shortcut))
        arrange = switch(self, tr("&Arrange the panels"), False, docking.set_arranging)
        docking.arranging_changed.connect(arrange.setChecked)
        ready = QMenu(tr("&Ready layouts"), self)
        for number, layout in enumerate(LAYOUTS, 1):
            chosen = partial(docking.lay_out, layout)
            ready.addAction(action(ready, tr(layout.title), chosen, f"Ctrl+F{number}"))
        self.entries.add("view", 2, ready, menu, arrange)
