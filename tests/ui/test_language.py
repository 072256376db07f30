from qtpy.QtWidgets import QAbstractButton, QLabel, QMenu

from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.trading.toolbar import TradingBar
from tests.i18n.extract import FOLDER, read
from tests.support import AUG


def test_the_language_changes_while_trading_and_refusals_follow(seat):
    seat.choose(seat.shell.menus["view"], "Magyar")
    seat.until(
        lambda: (
            seat.screen and seat.screen.part(TradingBar).phases["power"].text() == "Áram NYITOTT"
        )
    )
    assert (seat.text(AUG, "Bid"), seat.shell.data_folder.preferences.language) == ("69,90", "hu")
    seat.click(AUG, "Bid", 1)
    ticket = seat.shown(OrderTicket)
    seat.type(ticket.price, "7,5")
    seat.enter(ticket.price)
    seat.until(ticket.refusal.text)
    assert ticket.refusal.text() == (
        "7,50 több mint 20%-kal tér el BL Aug-21 előző elszámolóárától (70,00). Az elfogadott árak:"
        " 56,00 – 84,00.\nSzabály: Piaci Szabályzat III.8.1, Technikai Feltételek 2.3"
    )
    console = seat.open_console()
    for place in range(console.tabs.count()):
        console.tabs.setCurrentIndex(place)
    shown = {
        each.text() for kind in (QLabel, QAbstractButton) for each in seat.window.findChildren(kind)
    }
    shown |= {entry.text() for menu in seat.window.findChildren(QMenu) for entry in menu.actions()}
    catalogue = read(FOLDER / "hu.po")
    assert shown & {e.id for e in catalogue if not e.context and e.id and e.id != e.string} == set()
