from datetime import date, datetime
from decimal import Decimal

import pytest
from qtpy.QtGui import QFont, QFontMetrics
from qtpy.QtWidgets import QDialog

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.risk.call_banner import CallBanner
from hudex_desktop.ui.risk.exposure_form import ExposureForm
from hudex_desktop.ui.risk.hedge_book import HedgeBookPage
from hudex_desktop.ui.risk.strip import MoneyStrip
from hudex_desktop.ui.risk.why import WhyMargin
from hudex_desktop.ui.shell.exchanges import NewExchange
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.charts.exposure import net_by_month
from hudex_desktop.ui.trading.sheet.painting import PADDING
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.margin import MarginWarning
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.widgets.dialogs import Message
from tests.engine.imports.test_load import changed, hourly
from tests.support import AUG, order
from tests.ui.test_console import fill_in, page


def strip(seat):
    return {key: each.text() for key, each in seat.screen.part(MoneyStrip).figures.items()}


def fund(seat, amount):
    seat.send("operator", hudex.SetMargin(parameters={AUG: Decimal(10)}))
    seat.send("operator", hudex.Deposit(member="ALFA", amount=Decimal(amount)))


def otc(seat, contract, quantity, price):
    parties = ("ALFA", "BETA")[:: 1 if quantity > 0 else -1]
    deal = {"contract": contract, "quantity": abs(quantity), "price": Decimal(price)}
    seat.send("operator", hudex.RegisterOtcTrade(buyer=parties[0], seller=parties[1], **deal))


def test_a_default_in_the_crisis(bare_seat, monkeypatch):
    seat = bare_seat
    # On some seeds the first call comes a day before the jump.
    monkeypatch.setattr("secrets.randbelow", lambda _: 1)
    seat.run(
        seat.shell.start_exchange(NewExchange("Crisis", day=date(2022, 2, 23), market="crisis"))
    )
    seat.until(lambda: strip(seat)["free"] == "1,000,000")
    seat.send("operator", hudex.SetClockSpeed(speed=0))
    quarter = "BL Q2-22"
    seat.click(quarter, "Bid")
    ticket = seat.shown(DealTicket)
    seat.type(ticket.quantity, "12")
    seat.until(lambda: "of the collateral free" in ticket.margin.text.text())
    assert "Tue 29 Mar 2022\nA position then cascades" in ticket.expiry.text()
    seat.enter(ticket.quantity)
    seat.until(lambda: seat.market.positions)
    seat.send("operator", hudex.MoveClock(to=datetime(2022, 2, 25, 8, 20)))
    banner, balance = seat.screen.part(CallBanner), seat.market.balance()
    seat.until(lambda: f"{balance.call:,} EUR is due in 0:40:00" in banner.text.text())
    assert balance.call == balance.initial_margin - balance.collateral

    seat.press(banner.why)
    why = seat.shown(WhyMargin)
    seat.until(lambda: why.panel.positions.records)
    (line,) = why.panel.positions.records
    assert (why.panel.since.currentText(), line.now.amount) == (
        "23 Feb 2022",
        balance.initial_margin,
    )
    assert why.panel.changes.figures[2].text() == f"{line.now.amount - line.before.amount:+,}"
    why.accept()

    seat.send("operator", hudex.MoveClock(to=datetime(2022, 2, 25, 9, 5)))
    seat.until(lambda: "Margin call missed" in banner.text.text())
    assert seat.market.identity.suspended == ("power", "gas")
    assert seat.screen.part(Banners).halt.isHidden()
    seat.press(banner.close_out)
    seat.enter(seat.shown(Message))
    seat.until(lambda: any(each.account == "TECHNICAL" for each in seat.market.fills))
    seat.send("operator", hudex.MoveClock(to=datetime(2022, 2, 25, 9, 30)))
    assert sum(each.net for each in seat.market.positions) > -8
    # The loss may be more than the whole collateral, and then only money ends the default.
    seat.choose(seat.shell.menus["orders"], "Deposit collateral")
    form = seat.shown(Form)
    seat.type(form.fields["Amount, EUR"], "2,000,000")
    seat.enter(form)
    seat.until(banner.isHidden)
    assert seat.market.identity.suspended == ()


def test_a_bold_price_of_three_digits_stays_inside_its_cell(seat):
    for side in ("Bid", "Ask"):
        sheet, index = seat.cell(AUG, side)
        bold = QFont(sheet.font())
        bold.setBold(True)
        needed = QFontMetrics(bold).horizontalAdvance("247.65") + PADDING
        assert sheet.columnWidth(index.column()) > needed


@pytest.mark.parametrize("language", ["English", "Magyar"])
def test_the_blotters_have_room_for_close_outs_and_spreads(seat, language):
    if language != "English":
        seat.switch_language(language)
    for _ in range(12):
        otc(seat, AUG, 1, "70")
    for name in ("trades", "positions"):
        seat.screen.reveal(name)
        panel = seat.screen.panel(name)
        table = getattr(panel, "table", panel)
        seat.until(lambda table=table: table.isVisible() and table.records)
        widest = {"Account": "TECHNICAL", "Contract": "Gas Summer-27"}
        if name == "trades":
            widest.update(Role="Spread 1403", Time=formats.short_moment(table.records[0].at))
        for title, text in widest.items():
            width = table.columnWidth(table.titles.index(title))
            assert width >= table.fontMetrics().horizontalAdvance(text) + 6, title
        assert table.horizontalScrollBar().maximum() == 0


def test_a_position_closed_in_another_account_leaves_no_net_mw(seat):
    seat.send("alfa1", order("buy", 3, "70.10"))
    assert net_by_month(seat.market.positions) == {"base": {date(2021, 8, 1): 3}}
    seat.send("alfa1", order("sell", 3, "69.90", account="OTHER"))
    assert [each.net for each in seat.market.positions] == [3, -3]
    assert net_by_month(seat.market.positions) == {}


def test_margin_is_compared_with_no_close_before_the_first(seat):
    otc(seat, AUG, 1, "70")
    seat.choose(seat.shell.menus["orders"], "Why this margin")
    why = seat.shown(WhyMargin)
    seat.until(lambda: why.panel.positions.records)
    assert "Compared with" not in seat.words(why)
    seat.send("operator", hudex.MoveClock(to=datetime(2021, 7, 20, 7)))
    seat.until(why.panel.since.isVisible)
    assert why.panel.since.currentText() == "19 Jul 2021"


def test_the_ticket_asks_before_an_order_that_the_member_cannot_carry(seat):
    assert strip(seat)["free"] == "–"
    fund(seat, 50_000)
    seat.press_tool("New order")
    ticket = seat.shown(OrderTicket)
    ticket.contract.setCurrentText(AUG)
    seat.type(ticket.quantity, "7")
    seat.until(lambda: "0 → 52,080 EUR\nThat is 2,080 more" in ticket.margin.text.text())
    seat.press(ticket.send_button)
    seat.enter(seat.shown(MarginWarning))
    seat.until(lambda: "Nothing was sent" in ticket.refusal.text())
    assert seat.market.orders == {}
    seat.press(ticket.send_button)
    seat.press(seat.shown(MarginWarning).confirm)
    seat.until(lambda: not seat.open_windows(QDialog))
    # Small orders add up, and one that lowers the margin is never asked about.
    otc(seat, AUG, 9, "70")
    seat.click(AUG, "Ask")
    seat.enter(seat.shown(DealTicket).quantity)
    seat.shown(MarginWarning).reject()
    seat.until(lambda: "Nothing was sent" in seat.shown(DealTicket).refusal.text())
    seat.shown(DealTicket).reject()
    seat.send("alfa1", hudex.CancelAllOrders())
    seat.until(lambda: seat.text(AUG, "Qty") == "5")
    seat.click(AUG, "Bid")
    seat.enter(seat.shown(DealTicket).quantity)
    seat.until(lambda: len(seat.market.fills) == 2)


def test_profit_and_margin_are_in_view_and_today_starts_at_midnight(seat):
    fund(seat, 100_000)
    otc(seat, AUG, 2, "69")
    seat.until(lambda: strip(seat)["margin"] == "14,880")
    assert strip(seat) == {
        "today": "+1,473",
        "total": "+1,473",
        "margin": "14,880",
        "free": "85,120",
    }
    seat.send("operator", hudex.MoveClock(to=datetime(2021, 7, 20, 7)))
    seat.until(lambda: strip(seat)["today"] == "0")
    seat.screen.reveal("statement")
    statement = seat.screen.panel("statement")
    seat.until(lambda: "Initial margin at the close 14,880.00" in statement.standing.text())
    sheet, index = seat.cell(AUG, "Bid")
    assert sheet.sheet.looks(index.row())[0].note == "29 Jul"
    sheet, index = seat.cell("BL YR-24", "Bid")
    assert sheet.sheet.looks(index.row())[0].note == "2023-12"


def test_a_hedge_is_entered_from_a_file_and_tried_against_a_fall(seat, tmp_path):
    fund(seat, 100_000)
    seat.send("operator", hudex.SetSettlementPrices(prices={"BL Oct-21": Decimal(70)}))
    seat.choose(seat.shell.menus["orders"], "Hedge book")
    book = seat.screen.part(HedgeBookPage)
    seat.press(book.add)
    form, path = seat.shown(ExposureForm), tmp_path / "town.csv"
    for lines, shows in (
        (changed(3, ""), lambda: "row 4" in form.refusal.text()),
        (hourly(), form.name.text),
    ):
        path.write_text("\n".join(lines), encoding="utf-8")
        seat.press(form.read_file)
        seat.pick_file(path)
        seat.until(shows)
    seat.type(form.price, "75")
    seat.type(form.rows[0][2], "3")
    seat.press(form.send_button)
    otc(seat, "BL Oct-21", 3, "70")
    seat.until(lambda: [each.load + each.hedge for each in book.table.records] == [0, 0])
    assert book.table.line(book.table.records[0]).startswith(
        "Oct-21  Peak  -3.00  +3.00  0.00  -756"
    )
    assert "Together +11,152.65 EUR" in book.result.text()
    seat.type(book.moves["power"], "-60")
    seat.until(lambda: "The margin call would be" in book.cash.text())
    assert "Together +11,152.65 EUR" in book.result.text()
    seat.run(seat.shell.open_exchange("Test"))
    seat.choose(seat.shell.menus["orders"], "Hedge book")
    book = seat.screen.part(HedgeBookPage)
    seat.until(lambda: book.entries.currentText() == "town")
    seat.press(book.remove)
    seat.enter(seat.shown(Message))
    seat.until(lambda: not book.entries.count())


def test_the_console_stands_in_for_the_clearing_house(seat):
    collateral = page(seat, "collateral")
    seat.until(lambda: collateral.table.records)
    fill_in(seat, collateral.buttons["deposit"], Amount="250,000")
    fill_in(seat, collateral.parameter, EUR="9,30")
    seat.until(lambda: "9.30" in collateral.figures.text())
    fill_in(seat, collateral.parameter)
    seat.until(lambda: "computed" in collateral.figures.text())
    seat.send("operator", hudex.ArrangeClearing(member="ALFA", clearing_member="BETA"))
    collateral.table.selectRow(1)
    seat.press(collateral.buttons["clearing"])
    form = seat.shown(Form)
    form.fields[""].setChecked(True)
    seat.enter(form)
    seat.until(
        lambda: (
            "Its clearing member has failed" in collateral.table.line(collateral.table.records[0])
        )
    )
    assert collateral.table.records[0].collateral == 250_000
    assert "BETA, cannot clear" in seat.screen.part(CallBanner).text.text()


def test_gas_is_nominated_by_hand_and_invoiced(seat):
    otc(seat, "Aug-21", 5, "20")
    seat.send("operator", hudex.SetSettlementPrices(prices={"Aug-21": Decimal(20)}))
    seat.send("operator", hudex.MoveClock(to=datetime(2021, 7, 30, 12)))
    seat.screen.reveal("delivery")
    delivery = seat.screen.panel("delivery")
    delivery.automatic.click()
    seat.until(lambda: len(delivery.gas.records) == 3)
    fill_in(seat, delivery.nominate)
    seat.send("operator", hudex.MoveClock(to=datetime(2021, 8, 2, 7)))
    seat.until(lambda: [each.sent for each in delivery.gas.records[-2:]] == [None, 5])
    assert [each.facts["day"] for each in seat.market.notices if "mismatch" in each.kind] == [
        "2021-08-02"
    ]
    seat.screen.reveal("statement")
    statement = seat.screen.panel("statement")
    seat.until(lambda: statement.total.text() == "Day's total: -2,400.00 EUR")
    assert (
        statement.table.line(statement.table.records[0])
        == "Gas Aug-21  Gas invoice  +5  24  20.00  -2,400.00"
    )
