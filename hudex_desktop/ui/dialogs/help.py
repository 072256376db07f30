"""The Help menu's pages."""

from __future__ import annotations

from qtpy.QtWidgets import QFormLayout, QWidget

from hudex_desktop import __version__
from hudex_desktop.ui.dialogs.messages import Dialog, Message
from hudex_desktop.ui.widgets import button, label, row

_GUIDE = {
    "Click an ask": "Buy at that price",
    "Click a bid": "Sell at that price",
    "Click an empty cell": "Enter your own order",
    "Click your own order (●)": "Change it",
    "Click a delivery period": "Show or hide every order in its book",
    "Right-click": "Join, improve, withhold, firm or cancel",
    "Click a settlement price": "See how it came about",
    "Right-click one of your trades": "Ask for its cancellation",
    "Arrow keys, Enter, Space": "Move on the sheet, click, show or hide the book",
    "B, S": "Enter an order to buy or sell the chosen contract",
    "W, F, Delete": "Withhold, firm or cancel the chosen order",
    "Ctrl+1, Ctrl+2, …": "Go to a sheet or a table",
    "Ctrl+P, Ctrl+Right": "Pause the clock, skip to the next phase",
}
_ABOUT = (
    "An independent simulator for training, testing and demonstrations. It is not connected to,"
    " or endorsed by, HUDEX or Trayport, and nothing traded in it is real.\n\n"
    "HUDEX announced its closure in October 2025. The rules here are those of 2018 to 2021, and"
    " you can replace their figures with a rulebook of your own."
)


def show_guide(parent: QWidget) -> None:
    dialog, form = Dialog(parent, "How to trade"), QFormLayout()
    form.setHorizontalSpacing(20)
    for what, effect in _GUIDE.items():
        form.addRow(label(what, "strong"), label(effect))
    dialog.arrange(form, row(None, button("Close", dialog.accept, default=True)))
    dialog.present()


def show_about(parent: QWidget) -> None:
    Message(parent, f"HUDEX Desktop {__version__}", _ABOUT).present()
