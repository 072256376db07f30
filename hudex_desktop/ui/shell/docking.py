"""Panels that can be moved, floated, closed and put back."""

from __future__ import annotations

from typing import Literal, NamedTuple, cast, get_args

from qtpy.QtCore import QByteArray, Qt, QTimer, Signal
from qtpy.QtGui import QShowEvent
from qtpy.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from hudex_desktop.ui.widgets.basics import stack

# Under the sheet; and beside it, from the top down.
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
        self._grouped: dict[Group, list[QDockWidget]] = {name: [] for name in GROUPS}
        self._saved: bytes | None = saved
        self.arranging = False

    @property
    def _groups(self) -> list[list[QDockWidget]]:
        return [group for group in self._grouped.values() if group]

    def add(self, panel: Panel) -> None:
        """Call `place` after the last."""
        self._grouped[panel.group].append(self._dock(panel.key, panel.title, panel.widget))

    def layout_state(self) -> bytes:
        return bytes(self.saveState().data()) if self._saved is None else self._saved

    def reset(self) -> None:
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
        if saved is not None and not (saved and self.restoreState(QByteArray(saved))):
            self._size()
        self._show_titles()

    def _dock(self, key: str, title: str, panel: QWidget) -> QDockWidget:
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
        return dock

    def place(self) -> None:
        for dock in self.docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        for number, group in enumerate(self._groups):
            self.addDockWidget(
                _AREA.RightDockWidgetArea if number else _AREA.BottomDockWidgetArea, group[0]
            )
        for first, *rest in self._groups:
            first.show()
            for dock in rest:
                self.tabifyDockWidget(first, dock)
                dock.show()
            first.raise_()

    def _size(self) -> None:
        below, *beside = (group[0] for group in self._groups)
        size, down = self.window().size(), Qt.Orientation.Vertical
        height = size.height() - 100
        self.resizeDocks([below], [height * 27 // 100], down)
        shares = (52, 21, 27) if len(beside) > 2 else (60, 40)
        self.resizeDocks(beside, [height * share // 100 for share in shares], down)
        self.resizeDocks(beside[:1], [size.width() * 32 // 100], Qt.Orientation.Horizontal)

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
