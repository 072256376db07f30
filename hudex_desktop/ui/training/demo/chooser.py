"""Where a presenter ticks the scenes of their own selection."""

from __future__ import annotations

from functools import partial

from qtpy.QtWidgets import QGridLayout, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.training.demo.scenes import Scene, length
from hudex_desktop.ui.training.strip import worded
from hudex_desktop.ui.widgets.basics import button, label, row, tick
from hudex_desktop.ui.widgets.dialogs import Dialog

_ROWS = 10


def minutes(seconds: int) -> str:
    return f"{seconds // 60}:{seconds % 60:02}"


class Chooser(Dialog):
    def __init__(self, parent: QWidget, scenes: list[Scene], chosen: list[Scene]) -> None:
        super().__init__(parent, tr("My own selection"))
        self.ticks = {
            each: tick(f"{worded(each.title)}  ({minutes(each.seconds)})", each in chosen)
            for each in scenes
        }
        grid = QGridLayout()
        grid.setHorizontalSpacing(24)
        for number, box in enumerate(self.ticks.values()):
            grid.addWidget(box, number % _ROWS, number // _ROWS)
            box.toggled.connect(self._count)
        self.total = label(tone="strong")
        self.tick_all = button(tr("Tick all"), partial(self._tick, True))
        self.tick_none = button(tr("Tick none"), partial(self._tick, False))
        self.use = button(tr("Use these"), self.accept, default=True)
        about = label(tr("The scenes play in this order. Your selection is remembered."), "faint")
        leave = button(tr("Close"), self.reject)
        buttons = row(self.tick_all, self.tick_none, None, self.total, self.use, leave)
        self.arrange(about, grid, buttons)
        self._count()

    def chosen(self) -> list[Scene]:
        return [scene for scene, box in self.ticks.items() if box.isChecked()]

    def _tick(self, on: bool) -> None:
        for box in self.ticks.values():
            box.setChecked(on)

    def _count(self, *_: object) -> None:
        self.total.setText(tr("Length: {minutes}", minutes=minutes(length(self.chosen()))))
        self.use.setEnabled(bool(self.chosen()))
