"""A trader's hands and eyes on the real window."""

import asyncio
from collections import Counter
from datetime import datetime
from decimal import Decimal

from qtpy.QtCore import QPoint, Qt
from qtpy.QtGui import QContextMenuEvent, QCursor
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QFileDialog, QLabel, QLineEdit, QMenu

from hudex_desktop.client import LocalExchange, SetSettlementPrices
from hudex_desktop.i18n import tr
from hudex_desktop.ui.operator.console.window import Console
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.toolbar import TradingBar
from tests.support import AUG, order

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Seat:
    def __init__(self, qtbot, shell):
        self.qtbot, self.shell, self.window = qtbot, shell, shell.window
        window = self.window
        self._others = {}
        window.resize(1366, 728)
        window.show()
        qtbot.waitExposed(window)

    @property
    def screen(self):
        return self.shell.workspace

    @property
    def market(self):
        return self.screen.desk.market

    def open_quiet_market(self, at=datetime(2021, 7, 19, 9)):
        exchange = self.run(LocalExchange.create(self.shell.data_folder.path("Test"), at=at))
        self.run(self.shell.show_exchange("Test", exchange))
        self.send("operator", SetSettlementPrices(prices={AUG: Decimal(70)}))
        for terms in (("buy", 5, "69.90"), ("sell", 3, "70.10"), ("sell", 4, "70.30")):
            self.send("beta1", order(*terms))
        self.send("beta1", order("buy", 9, "18.00", "Aug-21"))
        self.until(lambda: self.text("Aug-21", "Bid") in ("18.00", "18,00"))

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=30_000)

    def run(self, work):
        task = asyncio.ensure_future(work)
        self.until(task.done)
        return task.result()

    def send(self, user, command):
        desk = self.screen.desk
        clients = {"alfa1": desk.trader, "operator": desk.operator, **self._others}
        if user not in clients:
            clients[user] = self._others[user] = self.run(self.shell.exchange.connect(user))
        reply = self.run(clients[user].send(command))
        assert reply.ok, reply.message
        return reply

    def cell(self, contract, title, level=0):
        sheet = self.screen.part(SheetTabs).segments[self.market.contracts[contract].segment]
        self.screen.part(SheetTabs).setCurrentWidget(sheet)
        index = sheet.sheet.index_of(contract, tr(title), level)
        sheet.scrollTo(index)
        return sheet, index

    def text(self, *cell):
        return self.cell(*cell)[1].data()

    def click(self, *cell):
        sheet, index = self.cell(*cell)
        QTest.mouseClick(sheet.viewport(), LEFT, PLAIN, sheet.visualRect(index).center())

    def right_click(self, view, index):
        point = view.visualRect(index).center()
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, view.mapToGlobal(point))
        QApplication.sendEvent(view.viewport(), event)
        return self.shown(QMenu)

    def choose(self, menu, start):
        if not menu.isVisible():
            menu.popup(self.window.pos())
        entry = next(
            each for each in menu.actions() if each.text().replace("&", "").startswith(start)
        )
        assert entry.isEnabled()
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(entry).center())

    def lay_out(self, title):
        menus = self.window.findChildren(QMenu)
        self.choose(next(each for each in menus if each.title() == "&Ready layouts"), title)

    def click_cell(self, table, row, title, to_row=None):
        """With `to_row`, it drags."""
        column = table.titles.index(title)
        start, end = (
            table.visualRect(table.model().index(each, column)).center()
            for each in (row, row if to_row is None else to_row)
        )
        QTest.mousePress(table.viewport(), LEFT, PLAIN, start)
        QTest.mouseMove(table.viewport(), end)
        QTest.mouseRelease(table.viewport(), LEFT, PLAIN, end)

    def open_console(self):
        self.shell.menus["operator"].actions()[0].trigger()
        return self.shown(Console)

    def press(self, button):
        assert button.isEnabled()
        assert button.isVisible()
        QTest.mouseClick(button, LEFT)

    def press_tool(self, title):
        bar = self.screen.part(TradingBar)
        self.press(bar.widgetForAction(next(a for a in bar.actions() if a.iconText() == title)))

    def type(self, box, text):
        box.selectAll()
        QTest.keyClicks(box, text)

    def enter(self, widget):
        QTest.keyClick(widget, Qt.Key.Key_Return)

    def type_on(self, dialog, text):
        """Into whichever field has the focus, as a hurried trader does."""
        QTest.keyClicks(dialog.focusWidget(), text)

    def point_at(self, widget):
        QCursor.setPos(widget.mapToGlobal(QPoint(30, 30)))
        self.until(widget.underMouse)

    def switch_language(self, name):
        before = self.screen
        self.choose(self.shell.menus["view"], name)
        self.until(lambda: self.screen not in (None, before))

    def pick_file(self, path):
        chooser = self.shown(QFileDialog)
        chooser.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        chooser.accept()

    def open_windows(self, kind):
        return [each for each in self.window.findChildren(kind) if each.isVisible()]

    def shown(self, kind):
        self.until(lambda: self.open_windows(kind))
        return self.open_windows(kind)[-1]

    def words(self, widget):
        return " | ".join(each.text() for each in widget.findChildren(QLabel) if each.isVisible())

    def paint(self, widget, area=None):
        """How many pixels have each colour."""
        image = (widget.grab(area) if area else widget.grab()).toImage()
        columns, rows = range(image.width()), range(image.height())
        return Counter(image.pixelColor(x, y).name() for x in columns for y in rows)

    def cell_paint(self, *cell):
        sheet, index = self.cell(*cell)
        return self.paint(sheet.viewport(), sheet.visualRect(index).adjusted(1, 1, -1, -1))
