"""The console's field for moving the clock."""

from __future__ import annotations

from qtpy.QtCore import QObject
from qtpy.QtWidgets import QWidget

from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.operator.console.long_move import move_clock
from hudex_desktop.ui.widgets.basics import button
from hudex_desktop.ui.widgets.fields import MomentBox


class ClockMover(QObject):
    """Shows the present until it is edited, and again once the clock has passed what was typed."""

    def __init__(self, page: QWidget, desk: Desk) -> None:
        super().__init__(page)
        self._page, self._desk = page, desk
        self.box = MomentBox(desk.market.clock.now, "yyyy-MM-dd HH:mm:ss")
        self.move = button(tr("Move the clock on to then"), self._move)
        self.move.setToolTip(tr("Type a later time first."))
        self.box.dateTimeChanged.connect(self._edit)
        self.box.lineEdit().textEdited.connect(self._edit)
        self._show_present()
        desk.changed.connect(self._follow)

    def _edit(self, *_: object) -> None:
        self.move.setEnabled(True)

    def _move(self) -> None:
        self._desk.tasks.start(move_clock(self._page, self._desk, self.box.moment()))

    def _show_present(self) -> None:
        self.box.show_moment(self._desk.market.clock.now)
        self.move.setEnabled(False)

    def _follow(self, frame: Frame) -> None:
        if not self.move.isEnabled():
            self._show_present()
        elif not self.box.hasFocus():
            now = formats.local(self._desk.market.clock.now).replace(tzinfo=None)
            if self.box.moment() <= now:
                self._show_present()
