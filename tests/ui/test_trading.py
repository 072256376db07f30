from decimal import Decimal

from qtpy.QtCore import Qt
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QDialog

from hudex_desktop import client as hudex
from hudex_desktop.ui.operator.controls import OperatorControls
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.order_ticket import ChangeTicket, OrderTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.theme import colours
from tests.support import AUG, at, order
from tests.ui.seat import LEFT, PLAIN


def fills(seat):
    return [(each.side, each.quantity, str(each.price)) for each in seat.market.fills]


def ticket_with(seat, price, quantity="2"):
    seat.click(AUG, "Bid", 1)
    ticket = seat.shown(OrderTicket)
    seat.type(ticket.price, price)
    seat.type(ticket.quantity, quantity)
    return ticket


def own_bid(seat, price="69.95"):
    entered = seat.send("alfa1", order("buy", 6, price)).order
    seat.until(lambda: entered in seat.screen.panel("orders").table.records)
    return entered


def test_clicking_an_ask_buys_and_every_panel_shows_it(seat):
    seat.click(AUG, "Ask")
    ticket = seat.shown(DealTicket)
    assert "3 MW × 744 h = 2,232 MWh = 156,463.20 EUR" in seat.words(ticket)
    seat.enter(ticket.quantity)
    seat.until(lambda: seat.screen.panel("trades").records)
    assert fills(seat) == [("buy", 3, "70.10")]
    assert (seat.text(AUG, "Ask"), seat.text(AUG, "Last")) == ("70.30", "70.10")
    assert seat.screen.panel("trades").texts()[0]["Value, EUR"] == "156,463.20"
    assert seat.screen.panel("activity").texts()[0]["Event"] == "You bought"
    assert seat.window.statusBar().currentMessage() == "Bought 3 MW BL Aug-21 at 70.10."
    seat.send("beta1", order("buy", 1, "70.20"))
    seat.until(lambda: seat.screen.panel("positions").table.texts()[0]["Profit, EUR"] == "+334.80")
    seat.until(lambda: "last 70.10" in seat.screen.panel("prices").caption.text())
    assert not seat.open_windows(QDialog)


def test_clicking_a_bid_sells(seat):
    seat.click("Aug-21", "Bid")
    ticket = seat.shown(DealTicket)
    seat.type(ticket.quantity, "2")
    seat.press(ticket.send_button)
    seat.until(lambda: fills(seat) == [("sell", 2, "18.00")])


def test_a_larger_quantity_shows_the_average_then_sweeps(seat):
    seat.click(AUG, "Ask")
    ticket = seat.shown(DealTicket)
    seat.type(ticket.quantity, "6")
    assert ticket.price.text() == "average 70.20, at worst 70.30"
    seat.enter(ticket.quantity)
    seat.until(lambda: fills(seat) == [("buy", 3, "70.10"), ("buy", 3, "70.30")])


def test_a_deal_never_fills_worse_than_the_click(seat):
    seat.click(AUG, "Ask")
    ticket = seat.shown(DealTicket)
    seat.send("gamma1", order("buy", 3, "70.10"))
    seat.until(lambda: "has moved" in ticket.note.text())
    seat.enter(ticket.quantity)
    seat.until(lambda: "Nothing traded" in ticket.refusal.text())
    assert (fills(seat), seat.screen.desk.live_orders()) == ([], [])
    seat.press(ticket.renew)
    seat.press(ticket.send_button)
    seat.until(lambda: fills(seat) == [("buy", 3, "70.30")])


def test_rows_and_prices_keep_still_between_press_and_release(seat):
    sheet, index = seat.cell(AUG, "Ask")
    point, rows = sheet.visualRect(index).center(), list(sheet.sheet.rows)
    QTest.mousePress(sheet.viewport(), LEFT, PLAIN, point)
    seat.send("gamma1", order("buy", 3, "70.10"))
    seat.send("alfa1", order("buy", 1, "70", "BL Wk30-21"))
    seat.until(lambda: seat.screen.panel("orders").table.records)
    assert sheet.sheet.rows == rows
    QTest.mouseRelease(sheet.viewport(), LEFT, PLAIN, point)
    assert seat.shown(DealTicket).price.text() == "70.10"
    assert seat.text(AUG, "Ask") == "70.30"


def test_an_empty_cell_opens_the_ticket_which_takes_a_decimal_comma(seat):
    ticket = ticket_with(seat, "69,5")
    assert (ticket.contract.currentText(), ticket.side) == (AUG, "buy")
    assert ticket.bands.text() == "No warning: 66.60 – 73.39\nCollar: 56.00 – 84.00"
    seat.enter(ticket.price)
    seat.until(lambda: seat.text(AUG, "Bid", 1) == "69.50")
    assert seat.cell_paint(AUG, "Bid", 1).most_common(1)[0][0] == colours().own_fill


def test_the_ticket_sends_every_field(seat):
    ticket = ticket_with(seat, "69", "9")
    ticket.type.setCurrentText("Iceberg")
    seat.type(ticket.visible, "2")
    ticket.validity.setCurrentText("Good till date")
    QTest.keyClick(ticket.withheld, Qt.Key.Key_Space)
    seat.press(ticket.mifid.fold)
    ticket.mifid.purpose.setCurrentText("Hedging")
    seat.type(ticket.mifid.texts["client_id"], "CLIENT7")
    seat.type(ticket.account.lineEdit(), "<b>A2</b>")
    seat.press(ticket.send_button)
    seat.until(lambda: seat.screen.panel("orders").table.records)
    (sent,) = seat.market.orders.values()
    assert (sent.type, sent.visible, sent.state) == ("iceberg", 2, "withheld")
    assert (sent.purpose, sent.client_id, sent.account) == ("hedging", "CLIENT7", "<b>A2</b>")
    assert sent.expires_at == at("2021-07-19T10:00")
    assert seat.cell(AUG, "Bid")[0].sheet.look(seat.cell(AUG, "Qty", 1)[1]).mark == "W"


def test_a_warning_is_declined_by_default_and_the_market_moves_behind_it(seat):
    ticket = ticket_with(seat, "66")
    seat.enter(ticket.price)
    warning = seat.shown(PriceWarning)
    for figure in ("66.00", "far from the best bid", "69.90", "5.58%", "5%"):
        assert figure in seat.words(warning)
    seat.send("gamma1", order("buy", 1, "70.00"))
    seat.until(lambda: seat.text(AUG, "Bid") == "70.00")
    seat.enter(warning)
    seat.until(lambda: not seat.screen.desk.tasks)
    assert seat.market.orders == {}
    assert (ticket.isVisible(), ticket.price.text()) == (True, "66")


def test_a_confirmed_warning_enters_the_order(seat):
    seat.enter(ticket_with(seat, "66").price)
    seat.press(seat.shown(PriceWarning).confirm)
    seat.until(lambda: seat.text(AUG, "Bid", 1) == "66.00" and not seat.open_windows(QDialog))


def test_a_refusal_explains_and_keeps_what_was_typed(seat):
    ticket = ticket_with(seat, "7,5", "1.000")
    seat.enter(ticket.price)
    seat.until(lambda: "Quantity: Type a whole number" in ticket.refusal.text())
    seat.type(ticket.quantity, "1")
    seat.enter(ticket.price)
    seat.until(lambda: "from 56.00 to 84.00 are accepted" in ticket.refusal.text())
    assert "Market Rules III.8.1" in ticket.refusal.text()
    assert ticket.price.text() == "7,5"


def test_an_own_order_opens_for_change_and_a_fill_meanwhile_is_pointed_out(seat):
    mine = own_bid(seat)
    seat.click(AUG, "Bid")
    ticket = seat.shown(ChangeTicket)
    seat.send("gamma1", order("sell", 4, "69.95"))
    seat.type(ticket.price, "69.96")
    seat.enter(ticket.price)
    seat.until(lambda: "2 MW remain now, not 6" in ticket.refusal.text())
    seat.type(ticket.quantity, "2")
    seat.enter(ticket.price)
    seat.until(lambda: seat.market.orders[mine.id].price == Decimal("69.96"))


def test_the_right_click_menu_manages_an_order(seat):
    mine = own_bid(seat, "69.50")

    def choose(entry, level):
        seat.choose(seat.right_click(*seat.cell(AUG, "Bid", level)), entry)

    def shown():
        return [
            (each["Price"], each["State"]) for each in seat.screen.panel("orders").table.texts()
        ]

    choose("Improve to 69.51", 1)
    seat.until(lambda: shown() == [("69.51", "Firm")])
    choose("Withhold", 1)
    seat.until(lambda: shown() == [("69.51", "Withheld")])
    choose("Firm", 1)
    seat.until(lambda: shown() == [("69.51", "Firm")])
    choose("Cancel", 1)
    seat.until(lambda: seat.market.orders[mine.id].state == "cancelled")
    choose("Improve by a tick", 0)
    assert seat.shown(OrderTicket).price.text() == "69.91"


def test_the_toolbar_withholds_firms_and_kills(seat):
    own_bid(seat)
    seat.send("alfa2", order("buy", 1, "18", "Aug-21"))

    def states():
        return [each.state for each in seat.market.orders.values()]

    seat.press_tool("Withhold all")
    seat.until(lambda: states() == ["withheld"] * 2)
    seat.press_tool("Firm all")
    seat.until(lambda: states() == ["firm"] * 2)
    seat.press_tool("Cancel all")
    seat.enter(seat.shown(Message))
    seat.until(lambda: states() == ["cancelled"] * 2)


def test_keys_enter_and_cancel_an_order(seat):
    sheet, index = seat.cell(AUG, "Last")
    sheet.setCurrentIndex(index)
    QTest.keyClick(sheet, Qt.Key.Key_S)
    ticket = seat.shown(OrderTicket)
    QTest.keyClick(ticket.price, Qt.Key.Key_Down)
    seat.enter(ticket.price)
    seat.until(lambda: seat.text(AUG, "Ask") == "70.09")
    table = seat.screen.panel("orders").table
    table.selectRow(0)
    QTest.keyClick(table, Qt.Key.Key_Delete)
    seat.until(lambda: seat.text(AUG, "Ask") == "70.10")


def test_prices_sort_by_value(seat):
    for price in ("9.50", "100.00", "20.00"):
        seat.send("alfa1", order("buy", 1, price, "BL YR-22", confirm=True))
    table = seat.screen.panel("orders").table
    seat.until(lambda: len(table.records) == 3)
    header = table.horizontalHeader()
    point = header.rect().center()
    point.setX(header.sectionViewportPosition(4) + header.sectionSize(4) // 2)
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, point)
    assert [each["Price"] for each in table.texts()] == ["9.50", "20.00", "100.00"]


def test_the_sheet_sorts_each_group_by_value_and_again_when_asked(seat):
    sheet = seat.screen.part(SheetTabs).segments["power"]

    def click_title(column):
        header = sheet.horizontalHeader()
        point = header.rect().center()
        point.setX(header.sectionViewportPosition(column) + header.sectionSize(column) // 2)
        QTest.mouseClick(header.viewport(), LEFT, PLAIN, point)

    def years():
        rows = [row for row in sheet.sheet.rows if row.group == "Years" and row.period]
        return [row.period.title for row in rows if not row.level][:4]

    for price, year in (("20.00", "YR-23"), ("100.00", "YR-24"), ("9.50", "YR-25")):
        seat.send("beta1", order("buy", 1, price, f"BL {year}", confirm=True))
    seat.until(lambda: seat.text("BL YR-25", "Bid") == "9.50")
    bid = seat.cell(AUG, "Bid")[1].column()
    click_title(bid)
    assert years() == ["YR-25", "YR-23", "YR-24", "YR-22"]
    click_title(bid)
    assert years() == ["YR-24", "YR-23", "YR-25", "YR-22"]
    seat.click("BL YR-25", "Last")
    seat.send("beta1", order("buy", 1, "50.00", "BL YR-25", confirm=True))
    seat.until(lambda: seat.text("BL YR-25", "Bid") == "50.00")
    assert years() == ["YR-24", "YR-23", "YR-25", "YR-22"]
    QTest.keyClick(sheet, Qt.Key.Key_F5)
    assert years() == ["YR-24", "YR-25", "YR-23", "YR-22"]
    assert sheet.chosen_contract() == "BL YR-25"
    click_title(0)
    assert years() == ["YR-22", "YR-23", "YR-24", "YR-25"]


def test_the_clock_buttons(seat):
    seat.press_tool("Next phase")
    seat.until(lambda: seat.screen.part(TradingBar).phases["power"].text() == "Power CLOSED")
    assert "17:00:00" in seat.screen.part(TradingBar).clock.text()
    seat.press_tool("Run")
    seat.until(lambda: "PAUSED" not in seat.screen.part(TradingBar).clock.text())
    QTest.keyClick(seat.screen.part(OperatorControls).speed, Qt.Key.Key_Down)
    seat.until(lambda: seat.market.clock.speed == 10)
    seat.send("operator", hudex.MoveClock(to=at("2021-07-30T20:00")))
    seat.until(lambda: AUG not in seat.screen.part(SheetTabs).segments["power"].sheet.ladders)
    # Gas for August expires an hour after power, and the screen may paint in between.
    seat.until(lambda: seat.screen.panel("prices").contract in ("BL Sep-21", "Sep-21"))
    assert "The market is not open" in seat.screen.part(Banners).closed.text.text()


def test_prices_outside_the_collar_are_not_said_to_pass_in_an_empty_book(seat):
    seat.send("beta1", hudex.CancelAllOrders())
    seat.until(lambda: not seat.text(AUG, "Bid") and not seat.text(AUG, "Ask"))
    seat.click(AUG, "Bid")
    bands = seat.shown(OrderTicket).bands.text()
    assert bands == "No warning: 56.00 – 84.00\nCollar: 56.00 – 84.00"
