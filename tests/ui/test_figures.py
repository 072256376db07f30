"""What the screen shows can be multiplied out, and does not change for a halt."""

from decimal import Decimal

from qtpy.QtCore import Qt
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QDialog

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from tests.support import AUG, at, order


def trade(seat, side, quantity, price, contract=AUG):
    other = "sell" if side == "buy" else "buy"
    seat.send("gamma1", order(other, quantity, price, contract, confirm=True))
    return seat.send("alfa1", order(side, quantity, price, contract, confirm=True)).fills[0].trade


def figures(row, *titles):
    return [Decimal(row[each].replace(",", "")) for each in titles]


def settle(seat, day):
    """The day's statement, once each of its rows and the positions' have been multiplied out."""
    panel = seat.screen.panel("statement")
    seat.send("operator", hudex.MoveClock(to=at(f"{day}T17:30")))
    seat.screen.docking.reveal(panel)
    seat.until(lambda: panel.day.currentText() == formats.long_day(at(f"{day}T12:00")))
    rows, total = panel.table.texts(), 0
    for row in rows:
        mw, hours, start, end, margin = figures(
            row, "MW", "Hours", "From price", "Settlement", "Amount, EUR"
        )
        assert formats.rounded(mw * hours * (end - start)) == margin
        total += margin
    assert total == seat.send("alfa1", hudex.DescribeClearing()).clearing.statements[-1].margin
    for row in seat.screen.panel("positions").table.texts():
        energy, mark, cost, profit = figures(row, "MWh", "Mark", "Net cost, EUR", "Profit, EUR")
        assert energy * mark - cost == profit
    return [(row["Contract"], row["Origin"], row["MW"], row["From price"]) for row in rows]


def test_first_day_partly_closed_cancelled_and_cascaded_rows_multiply_out(bare_seat):
    seat, quarter, month = bare_seat, "BL Q4-21", "BL Oct-21"
    exchange = hudex.LocalExchange.create(
        seat.shell.data_folder.path("T"), at=at("2021-09-27T09:00")
    )
    seat.run(seat.shell.show_exchange("T", seat.run(exchange)))
    trade(seat, "buy", 10, "80.00", quarter)
    trade(seat, "buy", 1, "70.00", month)
    late = trade(seat, "buy", 2, "70.35", month)
    assert sorted(settle(seat, "2021-09-27")) == [
        (month, "Bought", "+3", "70.233333"),
        (quarter, "Bought", "+10", "80.00"),
    ]
    seat.send("operator", hudex.MoveClock(to=at("2021-09-28T09:00")))
    trade(seat, "sell", 4, "81.00", quarter)
    seat.send("operator", hudex.AllowLateRequest(trade=late))
    seat.send("alfa1", hudex.CancelTrade(trade=late))
    seat.send("gamma1", hudex.AnswerCancellation(trade=late, agree=True))
    rows = settle(seat, "2021-09-28")
    assert [row[1:3] for row in rows if row[0] == quarter] == [("Held", "+10"), ("Sold", "-4")]
    assert [row[1:] for row in rows if row[0] == month][1:] == [
        ("Cancelled", "-2", "70.35"),
        ("Cascaded", "+6", "81.00"),
    ]
    table = seat.screen.panel("positions").table
    assert figures(table.texts()[0], "Cascaded", "At price") == [6, 81]
    working = table.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert "Cascaded: +6 MW × 745 h × 81.00 = +362,070.00 EUR" in working


def test_a_halt_freezes_the_mark_also_for_whoever_logs_in_during_it(seat):
    seat.send("alfa1", order("buy", 3, "70.10"))
    seat.send("beta1", order("buy", 1, "70.20"))
    table = seat.screen.panel("positions").table
    seat.until(lambda: [each["Mark"] for each in table.texts()] == ["70.25"])
    before = table.texts()
    seat.send("operator", hudex.HaltTrading())
    seat.until(seat.screen.part(Banners).halt.isVisible)
    assert table.texts() == before
    assert seat.run(seat.shell.exchange.connect("alfa2")).market.mark(AUG) == Decimal("70.25")
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T18:00")))
    assert seat.market.mark(AUG) == seat.market.contracts[AUG].settlement != Decimal("70.25")


def test_in_a_halt_an_order_can_only_be_cancelled(seat):
    seat.send("alfa1", order("buy", 1, "69", withheld=True))
    panel = seat.screen.panel("orders")

    def enabled():
        return [key for key, each in panel.buttons.items() if each.isEnabled()]

    seat.until(lambda: panel.table.records)
    panel.table.selectRow(0)
    assert enabled() == ["change", "firm", "cancel"]
    seat.send("operator", hudex.HaltTrading(contract=AUG))
    seat.until(lambda: enabled() == ["cancel"])
    menu = seat.right_click(panel.table, panel.table.model().index(0, 0))
    assert [each.isEnabled() for each in menu.actions()[:6]] == [False] * 5 + [True]
    menu.close()
    for key in (Qt.Key.Key_Return, Qt.Key.Key_F):
        seat.window.statusBar().clearMessage()
        QTest.keyClick(panel.table, key)
        seat.until(lambda: "can only be cancelled: 1" in seat.window.statusBar().currentMessage())
    assert not seat.open_windows(QDialog)
    seat.send("operator", hudex.ResumeTrading(contract=AUG))
    seat.until(lambda: enabled() == ["change", "firm", "cancel"])


def test_a_sweep_ends_before_the_members_own_order(seat):
    seat.send("alfa2", order("sell", 2, "70.10"))
    seat.until(lambda: seat.text(AUG, "Ask", 2) == "70.30")
    seat.click(AUG, "Ask", 2)
    ticket = seat.shown(DealTicket)
    assert (ticket.price.text(), ticket.send_button.text()) == ("70.10", "Buy 3 MW")
    assert "Only 3 MW comes before your member's own order at 70.10" in ticket.note.text()
    seat.press(ticket.send_button)
    seat.until(lambda: [each.quantity for each in seat.market.fills] == [3])
    seat.until(lambda: seat.text(AUG, "Ask", 1) == "70.30")
    seat.click(AUG, "Ask", 1)
    ticket = seat.shown(DealTicket)
    seat.press(ticket.send_button)
    seat.until(lambda: ticket.refusal.text() == "Nothing was sent.")
    seat.send("alfa2", hudex.CancelAllOrders())
    seat.until(lambda: (ticket.price.text(), ticket.send_button.text()) == ("70.30", "Buy 4 MW"))
    seat.press(ticket.send_button)
    seat.until(lambda: [each.quantity for each in seat.market.fills] == [3, 4])


def test_sweeping_a_side_empty_shows_its_cost_and_no_profit(seat):
    seat.send("alfa1", order("buy", 7, "70.30"))
    (position,) = seat.market.positions
    assert seat.market.mark(AUG) == Decimal("69.90")
    assert position.profit_at(seat.market.mark(AUG)) == Decimal("-1636.80")
