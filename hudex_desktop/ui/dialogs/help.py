"""The Help menu's pages."""

from __future__ import annotations

from qtpy.QtWidgets import QMainWindow, QMenu, QWidget

from hudex_desktop import __version__
from hudex_desktop.ui.dialogs.messages import Dialog, Message
from hudex_desktop.ui.language import later, tr
from hudex_desktop.ui.panels.table import Column, Table
from hudex_desktop.ui.widgets import button, row

_GUIDE = {
    later("Click an ask"): later("Buy at that price"),
    later("Click a bid"): later("Sell at that price"),
    later("Click an empty cell"): later("Enter your own order"),
    later("Click your own order (●)"): later("Change it"),
    later("Click a delivery period"): later("Show or hide every order in its book"),
    later("Right-click"): later("Join, improve, withhold, firm or cancel"),
    later("Click a settlement price"): later("See how it came about"),
    later("Right-click one of your trades"): later("Ask for its cancellation"),
    later("Arrow keys, Enter, Space"): later("Move on the sheet, click, show or hide the book"),
    later("On the sheet: B, S"): later("Enter an order to buy or sell the chosen contract"),
    later("On the sheet: F5"): later("Sort again, and put expired and new contracts in order"),
    later("On an order: W, F, Delete"): later("Withhold, firm or cancel the chosen order"),
    later("In a table: Ctrl+F, Ctrl+C, Ctrl+E"): later("Filter, copy, export"),
    later("In a chart: wheel, +, -, 0"): later("Zoom in, zoom out, show everything"),
}
_ABOUT = later(
    "An independent simulator for training, testing and demonstrations. It is not connected to,"
    " or endorsed by, HUDEX or Trayport, and nothing traded in it is real.\n\n"
    "HUDEX announced its closure in October 2025. The rules here are those of 2018 to 2021, and"
    " you can replace their figures with a rulebook of your own."
)


def show_guide(parent: QMainWindow) -> None:
    dialog = Dialog(parent, tr("How to trade"))
    lines = [(tr(what), tr(effect)) for what, effect in _GUIDE.items()]
    lines += [
        (each.shortcut().toString(), each.text().replace("&", ""))
        for menu in parent.findChildren(QMenu)
        for each in menu.actions()
        if not each.shortcut().isEmpty()
    ]
    columns = (
        Column("Mouse or key", "x" * 36, lambda line: line[0]),
        Column("What it does", "x" * 58, lambda line: line[1]),
    )
    table = Table(tr("How to trade"), "", columns)
    table.show_records(dict.fromkeys(lines))
    dialog.arrange(
        table, row(None, button(tr("Close"), dialog.accept, default=True)), resizable=True
    )
    dialog.resize(760, 600)
    dialog.present()


def show_about(parent: QWidget) -> None:
    Message(parent, f"HUDEX Desktop {__version__}", tr(_ABOUT)).present()
