"""The Help menu's pages."""

from __future__ import annotations

from functools import partial

from qtpy.QtWidgets import QMainWindow, QMenu, QWidget

from hudex_desktop import __version__
from hudex_desktop.i18n import N_, tr
from hudex_desktop.ui.shell.manual import Guides
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.widgets.basics import button, row
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.table import Column, Table

_GESTURES = {
    N_("Click an ask"): N_("Buy at that price"),
    N_("Click a bid"): N_("Sell at that price"),
    N_("Click an empty cell"): N_("Enter your own order"),
    N_("Click your own order (●)"): N_("Change it"),
    N_("Click a delivery period"): N_("Show or hide every order in its book"),
    N_("Right-click"): N_("Join, improve, withhold, firm or cancel"),
    N_("Click a settlement price"): N_("See how it came about"),
    N_("Right-click one of your trades"): N_("Ask for its cancellation"),
    N_("Arrow keys, Enter, Space"): N_("Move on the sheet, click, show or hide the book"),
    N_("On the sheet: B, S"): N_("Enter an order to buy or sell the chosen contract"),
    N_("On the sheet: F5"): N_("Sort again, and put expired and new contracts in order"),
    N_("On an order: W, F, Delete"): N_("Withhold, firm or cancel the chosen order"),
    N_("On an order: +, -"): N_("Move it a tick up or down"),
    N_("On an order: J, I"): N_("Join the best price, or lead it by a tick"),
    N_("In the ladder: click, drag"): N_("Bid or offer at that price, or move your order there"),
    N_("In a table: Ctrl+F, Ctrl+C, Ctrl+E"): N_("Filter, copy, export"),
    N_("In a chart: wheel, +, -, 0"): N_("Zoom in, zoom out, show everything"),
}
_ABOUT = N_(
    "An independent simulator for training, testing and demonstrations. It is not connected to,"
    " or endorsed by, HUDEX or Trayport, and nothing traded in it is real.\n\n"
    "HUDEX announced its closure in October 2025. The rules here are those of 2018 to 2021, and"
    " you can replace their figures with a rulebook of your own."
)


def add_help(entries: Entries, window: QMainWindow, guides: Guides) -> None:
    guides.action.setText(tr("&Guides"))
    entries.add("help", 1, guides.action)
    entries.action("help", 1, tr("&How to trade, and the keys"), partial(show_keys, window, window))
    entries.action("help", 1, tr("&About"), partial(show_about, window))


def show_keys(window: QMainWindow, parent: QWidget) -> None:
    dialog = Dialog(parent, tr("How to trade"))
    lines = [(tr(what), tr(effect)) for what, effect in _GESTURES.items()]
    lines += [
        (each.shortcut().toString(), each.text().replace("&", ""))
        for menu in window.findChildren(QMenu)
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
