"""A presenter's hands and the audience's eyes on the demo's window."""

from qtpy.QtCore import QPoint
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QLabel, QLineEdit, QTableView

from hudex_desktop.training.demo.scenes import load_script
from hudex_desktop.ui.operator.controls import OperatorControls
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.training.demo.presenter import Presenter, present
from tests.ui.seat import LEFT, PLAIN, Seat

SCENES = {each.key: each for each in load_script().scenes}


class Audience(Seat):
    def __init__(self, seat, selection="five", **options):
        """Opens the demo, paused on its first scene."""
        self.qtbot, self.shell = seat.qtbot, seat.shell
        self.shell.tasks.start(present(self.shell, selection, **options))
        self.presenter = seat.shown(Presenter)
        self.window = self.presenter.training
        self.press(self.presenter.pause)
        self.until(lambda: self.presenter.shown)

    @property
    def screen(self):
        return self.window.workspace

    def key(self, key):
        QTest.keyClick(self.window.focusWidget(), key)

    def see(self, key):
        self.until(lambda: self.presenter.shown == SCENES[key])

    def pick(self, key):
        menu, entry = self.presenter.scene_menu, self.presenter.scene_entries[SCENES[key]]
        menu.popup(self.window.pos())
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(entry).center())
        self.see(key)

    def handed_over(self):
        self.until(lambda: not self.presenter.shield.isVisible())
        assert self.market.clock.speed == 1

    def buy(self, contract):
        """With the clock stopped, so that the price cannot go."""
        pause = self.screen.part(OperatorControls).pause
        self.press(self.screen.part(TradingBar).widgetForAction(pause))
        self.until(lambda: not self.market.clock.speed and not self.screen.desk._frame.kinds)
        before = len(self.market.fills)
        self.click(contract, "Ask")
        self.enter(self.shown(DealTicket).quantity)
        self.until(lambda: len(self.market.fills) > before)

    def framed_text(self):
        """What can be read inside the frames."""
        shield, found = self.presenter.shield, []

        def is_framed(widget, area):
            corner = shield.mapFromGlobal(widget.mapToGlobal(QPoint(0, 0)))
            centre = area.center()
            in_frame = any(each.contains(centre + corner) for each in shield.framed)
            return widget.isVisible() and widget.rect().contains(centre) and in_frame

        for kind in (QLabel, QLineEdit):
            found += [e.text() for e in self.screen.findChildren(kind) if is_framed(e, e.rect())]
        for view in filter(QTableView.isVisible, self.screen.findChildren(QTableView)):
            model = view.model()
            for row in range(model.rowCount()):
                for index in (model.index(row, column) for column in range(model.columnCount())):
                    if is_framed(view.viewport(), view.visualRect(index)):
                        found.append(str(index.data() or ""))
        return " | ".join(found)
