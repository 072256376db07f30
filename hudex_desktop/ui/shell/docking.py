"""Panels that can be moved, floated, closed and put back."""

from __future__ import annotations

from typing import Literal, NamedTuple, cast, get_args

from qtpy.QtCore import QByteArray, Qt, QTimer, Signal
from qtpy.QtGui import QShowEvent
from qtpy.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from hudex_desktop.ui.shell.layouts import STANDARD, Layout
from hudex_desktop.ui.widgets.basics import stack

# Panels that belong together. A layout says where they lie.
Group = Literal["records", "charts", "gauges", "activity"]
GROUPS = get_args(Group)

_AREA = Qt.DockWidgetArea


class Panel(NamedTuple):
    # Stored layouts know the panel by it.
    key: str
    title: str
    widget: QWidget
    group: Group
    shortcut: str = ""


class Docking(QMainWindow):
    arranging_changed = Signal(bool)

    def __init__(self, centre: QWidget, saved: bytes) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setCentralWidget(centre)
        self.setDockNestingEnabled(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setTabPosition(_AREA.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.setCorner(Qt.Corner.BottomRightCorner, _AREA.RightDockWidgetArea)
        self._title_timer = QTimer(self)
        self._title_timer.setSingleShot(True)
        self._title_timer.timeout.connect(self._show_titles)
        self.docks: dict[QWidget, QDockWidget] = {}
        self.titles: dict[QWidget, str] = {}
        self._panels: list[Panel] = []
        self._layout = STANDARD
        self._saved: bytes | None = saved
        self.arranging = False

    def add(self, panel: Panel) -> None:
        """Call `place` after the last."""
        self._panels.append(panel)
        self._dock(panel.key, panel.title, panel.widget)

    def layout_state(self) -> bytes:
        return bytes(self.saveState().data()) if self._saved is None else self._saved

    def lay_out(self, layout: Layout) -> None:
        self._layout = layout
        self.place()
        self._size()

    def reveal(self, panel: QWidget) -> None:
        self.docks[panel].show()
        self.docks[panel].raise_()
        panel.show()
        panel.setFocus()

    def set_count(self, panel: QWidget, count: int) -> None:
        title = self.titles[panel]
        self.docks[panel].setWindowTitle(f"{title} ({count})" if count else title)

    def set_arranging(self, arranging: bool) -> None:
        self.arranging = arranging
        self.arranging_changed.emit(arranging)
        self._show_titles()

    def view_state(self) -> bool:
        return self.arranging

    def restore_view(self, state: bool) -> None:
        self.set_arranging(state)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        saved, self._saved = self._saved, None
        if saved and self.restoreState(QByteArray(saved)):
            self._place_newcomers(saved)
        elif saved is not None:
            self._size()
        self._show_titles()

    def _place_newcomers(self, saved: bytes) -> None:
        """A panel that is newer than the saved layout goes behind the first of its group."""
        firsts: dict[Group, QDockWidget] = {}
        for each in self._panels:
            dock = self.docks[each.widget]
            first = firsts.setdefault(each.group, dock)
            is_new = each.key.encode("utf-16-be") not in saved
            if is_new and dock not in (first, *self.tabifiedDockWidgets(first)):
                self.tabifyDockWidget(first, dock)
                first.raise_()

    def _dock(self, key: str, title: str, panel: QWidget) -> None:
        dock = self.docks[panel] = QDockWidget(title, self)
        self.titles[panel] = title
        dock.setObjectName(key)
        holder = QWidget()
        stack(holder, panel)
        dock.setWidget(holder)
        # Qt only moves a panel behind another tab out of sight, and it would go on working.
        dock.visibilityChanged.connect(panel.setVisible)
        for signal in (dock.visibilityChanged, dock.topLevelChanged):
            signal.connect(self._show_titles_soon)

    def place(self) -> None:
        for dock in self.docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        piles = self._piles()
        placed = [dock for _, docks in piles for dock in docks]
        closed = [each for each in self.docks.values() if each not in placed]
        for number, (_, docks) in enumerate(piles):
            # The tabs keep their usual order, whichever is in front.
            first, *rest = (each for each in self.docks.values() if each in docks)
            area = _AREA.RightDockWidgetArea if number else _AREA.BottomDockWidgetArea
            self.addDockWidget(area, first)
            first.show()
            for dock in rest + (closed if number == 1 else []):
                self.tabifyDockWidget(first, dock)
                dock.setVisible(dock in rest)
            docks[0].raise_()

    def _piles(self) -> list[tuple[int, list[QDockWidget]]]:
        """Each one's share, and its docks with the front one first. None is empty."""
        named = {name for pile in self._layout.piles for name in pile.holds}
        piles = []
        for pile in self._layout.piles:
            docks = [
                self.docks[each.widget]
                for name in pile.holds
                for each in self._panels
                if name == (each.key if each.key in named else each.group)
            ]
            piles += [(pile.share, docks)] if docks else []
        return piles

    def _size(self) -> None:
        size, down, piles = self.window().size(), Qt.Orientation.Vertical, self._piles()
        below, *beside = (docks[0] for _, docks in piles)
        heights = [(size.height() - 100) * share // 100 for share, _ in piles]
        self.resizeDocks([below], heights[:1], down)
        self.resizeDocks(beside, heights[1:], down)
        width = size.width() * self._layout.width // 100
        self.resizeDocks(beside[:1], [width], Qt.Orientation.Horizontal)

    def _show_titles_soon(self, *_: object) -> None:
        self._title_timer.start(0)

    def _show_titles(self) -> None:
        """A tab names its panel already, so a title bar is only for dragging it."""
        for dock in self.docks.values():
            tabbed = any(each.isVisible() for each in self.tabifiedDockWidgets(dock))
            bare, filler = (
                tabbed and not self.arranging and not dock.isFloating(),
                dock.titleBarWidget(),
            )
            if bare and filler is None:
                filler = QWidget(dock)
                # Without a layout its size hint is negative, and Qt 5 warns.
                stack(filler)
                dock.setTitleBarWidget(filler)
            elif filler is not None and not bare:
                dock.setTitleBarWidget(cast(QWidget, None))
                filler.deleteLater()
