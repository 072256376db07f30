"""Where the user is on the screen, carried over when the screen is built again."""

from __future__ import annotations

from hudex_desktop.ui.charts.plot import Plot
from hudex_desktop.ui.panels.table import Table
from hudex_desktop.ui.sheet.view import Sheet
from hudex_desktop.ui.workspace import Workspace


class Place:
    """Holds no widget and no translated text, since both are replaced."""

    def __init__(self, old: Workspace) -> None:
        self._member = old.desk.market.identity.member
        self._recording = old.recorder.recording
        self._speed = old.operator.running_speed
        self._tab, self._contract = old.sheet_tabs.currentIndex(), old.chart.contract
        self._activity = list(old.activity.lines)
        self._arranging = old.panels.arranging
        self._sheets = [each.place() for each in _sheets(old)]
        self._tables = {key: each.place() for key, each in _tables(old).items()}
        self._charts = {key: each.place() for key, each in _charts(old).items()}

    def restore(self, new: Workspace) -> None:
        is_same_member = new.desk.market.identity.member == self._member
        new.recorder.carry_on(self._recording, with_profit=is_same_member)
        if is_same_member:
            new.activity.carry_on(self._activity)
        new.operator.running_speed = new.desk.market.clock.speed or self._speed
        new.bar.refresh()
        new.panels.set_arranging(self._arranging)
        for sheet, place in zip(_sheets(new), self._sheets):
            sheet.return_to(place)
        new.sheet_tabs.setCurrentIndex(self._tab)
        if self._contract in new.desk.market.contracts:
            new.choose(self._contract)
        for key, table in _tables(new).items():
            if key in self._tables:
                table.return_to(self._tables[key])
        for kind, chart in _charts(new).items():
            if kind in self._charts:
                chart.return_to(self._charts[kind])


def _sheets(workspace: Workspace) -> list[Sheet]:
    pages = map(workspace.sheet_tabs.widget, range(workspace.sheet_tabs.count()))
    return [each for each in pages if isinstance(each, Sheet)]


def _tables(workspace: Workspace) -> dict[tuple[str, ...], Table]:
    return {each.titles: each for each in workspace.findChildren(Table)}


def _charts(workspace: Workspace) -> dict[type, Plot]:
    return {type(each): each for each in workspace.panels.docks if isinstance(each, Plot)}
