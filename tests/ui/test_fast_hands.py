from decimal import Decimal

import pytest
from qtpy.QtCore import QPoint, QRect, Qt
from qtpy.QtTest import QTest

from hudex_desktop import client as hudex
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.shell.layouts import LAYOUTS
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.some_orders import SomeOrdersDialog
from hudex_desktop.ui.trading.some_trades import SomeTradesDialog
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.order_ticket import ChangeTicket, OrderTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.widgets.theme import colours
from tests.support import AUG, order
from tests.ui.seat import LEFT, PLAIN

SEP, GAS = "BL Sep-21", "Aug-21"


@pytest.fixture
def ladder(seat):
    seat.cell(AUG, "Bid")
    seat.lay_out("Trading")
    panel = seat.screen.panel("ladder")
    seat.until(lambda: len(panel.table.records) > 12)
    panel.step.setCurrentIndex(panel.step.findText("0.05"))
    return panel


def row_of(ladder, price):
    return [each.price for each in ladder.table.records].index(Decimal(price))


def cell(ladder, price, title):
    return ladder.table.texts()[row_of(ladder, price)][title]


def working(seat):
    orders = seat.screen.desk.live_orders()
    return [(each.side, each.remaining, str(each.price), each.state) for each in orders]


def arm(seat, limit):
    seat.choose(seat.shell.menus["orders"], "Arm or disarm")
    form = seat.shown(Form)
    seat.type(form.fields["Most MW in one click"], limit)
    seat.enter(form)
    banner = seat.screen.part(OrderActions).one_click.banner
    seat.until(banner.isVisible)
    return banner


def settled(seat):
    seat.until(lambda: not seat.screen.desk.tasks)


def test_the_ladder_bids_by_a_click_and_moves_by_a_drag(seat, ladder):
    assert (cell(ladder, "69.90", "Bid"), cell(ladder, "70.10", "Ask")) == ("5", "3")
    assert ladder.collar.text() == "Collar 56.00 to 84.00"
    seat.type(ladder.quantity, "4")
    seat.click_cell(ladder.table, row_of(ladder, "69.85"), "Bid")
    seat.enter(seat.shown(OrderTicket).quantity)
    seat.until(lambda: cell(ladder, "69.85", "My bids") == "● 4")
    seat.click_cell(ladder.table, row_of(ladder, "69.85"), "My bids", row_of(ladder, "70.10"))
    seat.until(lambda: cell(ladder, "70.10", "My bids") == "● 1")
    assert cell(ladder, "70.10", "Vol") == "3"
    seat.click_cell(ladder.table, row_of(ladder, "70.10"), "My bids")
    seat.shown(ChangeTicket).reject()
    QTest.keyClicks(ladder.table, "--")
    seat.until(lambda: cell(ladder, "70.05", "My bids") == "● 1")
    settled(seat)
    assert working(seat) == [("buy", 1, "70.08", "firm")]
    QTest.keyClick(ladder.table, Qt.Key.Key_Delete)
    seat.until(lambda: not working(seat))


def test_a_drag_from_no_order_or_out_of_the_ladder_does_nothing(seat, ladder):
    seat.send("alfa1", order("buy", 1, "69.85"))
    seat.until(lambda: cell(ladder, "69.85", "My bids"))
    arm(seat, "5")
    table = ladder.table
    seat.click_cell(table, row_of(ladder, "69.90"), "Bid", row_of(ladder, "69.95"))
    start = table.visualRect(table.model().index(row_of(ladder, "69.85"), 0)).center()
    QTest.mousePress(table.viewport(), LEFT, PLAIN, start)
    QTest.mouseRelease(table.viewport(), LEFT, PLAIN, QPoint(-40, 5))
    settled(seat)
    assert working(seat) == [("buy", 1, "69.85", "firm")]


def test_the_ladder_shows_the_collar_and_a_halt(seat, ladder):
    ladder.step.setCurrentIndex(ladder.step.findText("5.00"))
    allowed = [each.price for each in ladder.table.records if each.is_allowed]
    assert (min(allowed), max(allowed)) == (60, 80)
    assert min(each.price for each in ladder.table.records) > 0
    seat.send("operator", hudex.HaltTrading(contract=AUG))
    seat.until(lambda: ladder.title.text().endswith("HALT"))
    ladder.step.setCurrentText("Auto")
    assert (cell(ladder, "69.90", "Bid"), cell(ladder, "70.10", "Ask")) == ("5", "3")
    seat.click_cell(ladder.table, row_of(ladder, "70"), "Bid")
    assert not seat.open_windows(OrderTicket)


def test_one_click_keeps_to_its_limit_and_stops_at_a_warning(seat, ladder):
    banner = arm(seat, "2")
    assert "up to 2 MW" in banner.text.text()
    seat.click(AUG, "Ask")
    seat.until(lambda: seat.text(AUG, "Pos.") == "+2")
    seat.click_cell(ladder.table, row_of(ladder, "70.20"), "Ask")
    seat.until(lambda: working(seat) == [("sell", 1, "70.20", "firm")])
    seat.type(ladder.quantity, "3")
    seat.click_cell(ladder.table, row_of(ladder, "69.90"), "Bid")
    seat.shown(OrderTicket).reject()
    seat.send("beta1", order("sell", 1, "24.00", GAS, confirm=True))
    seat.until(lambda: seat.text(GAS, "Ask"))
    seat.click(GAS, "Ask")
    seat.enter(seat.shown(PriceWarning))
    settled(seat)
    assert (len(seat.market.fills), len(working(seat))) == (1, 1)
    seat.press(banner.buttons[1])
    seat.click(AUG, "Bid")
    assert seat.shown(DealTicket)
    assert not banner.isVisible()


def test_keys_move_an_order_and_stay_with_it(seat):
    seat.send("alfa1", order("buy", 2, "69.88"))
    seat.until(lambda: seat.text(AUG, "Bid", 1) == "69.88")
    sheet, index = seat.cell(AUG, "Bid", 1)
    sheet.setCurrentIndex(index)
    for keys, price, level in (("+++++", "69.93", 0), ("j", "69.90", 1), ("i", "69.91", 0)):
        QTest.keyClicks(sheet, keys)
        settled(seat)
        assert working(seat) == [("buy", 2, price, "firm")]
        seat.until(lambda level=level: sheet.currentIndex() == seat.cell(AUG, "Bid", level)[1])
    seat.send("beta1", order("buy", 1, "70.09"))
    QTest.keyClicks(sheet, "i")
    seat.until(lambda: "would trade" in seat.window.statusBar().currentMessage())
    assert not seat.market.fills


def test_some_orders_are_withheld_firmed_or_cancelled(seat):
    for user, side, price, contract in (
        ("alfa1", "buy", "69.00", AUG),
        ("alfa1", "sell", "71.00", AUG),
        ("alfa1", "buy", "17.90", GAS),
        ("alfa2", "buy", "68.00", AUG),
    ):
        seat.send(user, order(side, 1, price, contract))

    def states_after(state, **choices):
        seat.choose(seat.shell.menus["orders"], "Withhold, firm or cancel some")
        dialog = seat.shown(SomeOrdersDialog)
        for name, text in choices.items():
            getattr(dialog, name).setCurrentText(text)
        seat.press(dialog.buttons[state])
        settled(seat)
        return "".join(each.state[0] for each in seat.market.orders.values())

    assert states_after("firm", side="Buy") == "wfwf"
    assert states_after("withheld", segment="Gas") == "wfff"
    assert states_after("", whose="alfa2") == "wffc"
    assert states_after("", whose="My whole member's", contract=AUG) == "ccfc"


def test_several_trades_are_asked_for_in_one_dialog(seat):
    seat.send("alfa1", order("buy", 7, "70.30"))
    seat.send("beta1", order("sell", 1, "80.00", confirm=True))
    seat.send("alfa1", order("buy", 1, "80.00", confirm=True))
    seat.send("alfa1", hudex.CancelTrade(trade=1))
    table = seat.screen.panel("trades")
    seat.screen.reveal("trades")
    seat.until(lambda: len(table.records) == 3)
    first = table.texts()[0]
    assert (first["Order"], first["Account"], first["Trader"]) == ("7", "ALFA", "alfa1")
    QTest.keyClick(table, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClick(table, Qt.Key.Key_Delete)
    dialog = seat.shown(SomeTradesDialog)
    assert [each["Ground"].split(",")[0] for each in dialog.table.texts()] == [
        "obvious error",
        "needs consent",
        "already asked for",
    ]
    assert dialog.total.text() == "To be asked for: 2. Fees: 200.00 EUR."
    seat.press(dialog.send_button)
    settled(seat)
    assert [each.cancelled or each.request for each in seat.market.fills] == [
        "asked",
        "asked",
        True,
    ]


def test_the_queue_sorts_by_place_and_not_as_text(seat):
    for cents in range(11):
        seat.send("alfa1", order("buy", 1, f"60.{cents:02}", SEP))
    table = seat.screen.panel("orders").table
    seat.until(lambda: len(table.records) == 11)
    column = table.titles.index("Queue")
    table.horizontalHeader().setSortIndicator(column, Qt.SortOrder.AscendingOrder)
    assert [each["Queue"] for each in table.texts()] == [f"{n} of 11" for n in range(1, 12)]


def test_an_order_in_a_closed_book_is_marked_and_has_its_place_in_the_whole_book(seat):
    for price in ("60.30", "60.20", "60.10"):
        seat.send("beta1", order("buy", 1, price, SEP))
    seat.send("alfa1", order("buy", 1, "60.00", SEP))
    seat.send("alfa1", order("buy", 1, "17.90", GAS))
    table = seat.screen.panel("orders").table
    seat.until(lambda: len(table.records) == 2)
    assert [(each["Contract"], each["Queue"], each["From best"]) for each in table.texts()] == [
        (f"Gas {GAS}", "2 of 2", "0.10"),
        (SEP, "4 of 4", "0.30"),
    ]
    assert table.contents(False)[1][1] == GAS
    sheet, index = seat.cell(SEP, "Qty")
    assert sheet.sheet.look(index).mark == "▼"
    assert sheet.sheet.look(index.sibling(index.row(), 0)).fill == colours().own_fill


@pytest.mark.parametrize("contract", [AUG, "PL Aug-21", GAS])
def test_a_ticket_leaves_its_prices_in_sight(seat, contract):
    sheet, index = seat.cell(contract, "Ask")
    sheet.setCurrentIndex(index)
    QTest.keyClicks(sheet, "b")
    ticket, cells = seat.shown(OrderTicket), sheet.visualRect(index)
    cells = cells.united(sheet.visualRect(seat.cell(contract, "Bid")[1]))
    on_screen = QRect(sheet.viewport().mapToGlobal(cells.topLeft()), cells.size())
    assert not ticket.geometry().intersects(on_screen)
    assert seat.window.geometry().contains(ticket.geometry().center())


def test_each_ready_layout_shows_its_panels_and_any_other_can_be_opened(seat):
    keys = [
        "orders",
        "positions",
        "news",
        "prices",
        "net",
        "profit",
        "curve",
        "otr",
        "activity",
        "ladder",
    ]

    def in_sight():
        return {each for each in keys if seat.screen.panel(each).isVisible()}

    fronts = (
        {"orders", "prices", "otr", "activity"},
        {"orders", "ladder", "otr"},
        {"positions", "net", "profit"},
        {"news", "prices", "curve"},
    )
    for layout, front in zip(LAYOUTS, fronts):
        seat.lay_out(layout.title.replace("&", ""))
        seat.until(lambda front=front: in_sight() == front)
        assert seat.window.width() == 1366
    seat.screen.reveal("ladder")
    seat.until(lambda: in_sight() == {"news", "ladder", "curve"})
