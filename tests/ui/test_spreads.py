from decimal import Decimal

import pytest
from qtpy.QtTest import QTest

from hudex_desktop import client as hudex
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.shell.exchanges import NewExchangeDialog
from hudex_desktop.ui.spreads.leftover import LeftoverDialog
from hudex_desktop.ui.spreads.page import SpreadsPage
from hudex_desktop.ui.spreads.pairs import Pair
from hudex_desktop.ui.spreads.ticket import SpreadTicket
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from tests.support import AUG, at, order
from tests.ui.seat import LEFT, PLAIN

SEP, GAS = "BL Sep-21", "Aug-21"


@pytest.fixture
def page(seat):
    for terms in (("buy", 2, "70.50"), ("buy", 4, "70.40"), ("sell", 6, "70.90")):
        seat.send("gamma1", order(*terms, SEP))
    seat.choose(seat.shell.menus["view"], "Spreads")
    page = seat.screen.part(SpreadsPage)
    seat.until(lambda: page.table.records and page.table.texts()[0]["Bid"])
    return page


def turn_to(page, place):
    QTest.mouseClick(page.kinds, LEFT, PLAIN, page.kinds.tabRect(place).center())


def nets(seat):
    return {each.contract: each.net for each in seat.market.positions if each.net}


def ticket_for(seat, page, title, quantity, price=None):
    seat.click_cell(page.table, 0, title)
    ticket = seat.shown(SpreadTicket)
    seat.type(ticket.quantity, quantity)
    if price:
        seat.type(ticket.price, price)
    return ticket


def test_both_legs_are_shown_and_dealt_at_once(seat, page):
    seat.choose(seat.shell.menus["operator"], "Allow spreads")
    seat.until(lambda: "trade together" in page.about.text())
    line = page.table.texts()[0]
    assert (line["Spread"], line["Bid"], line["Ask"]) == (f"{AUG} − {SEP}", "-1.00", "-0.40")
    assert page.table.itemDelegate().cell(0, 2).italic
    ticket = ticket_for(seat, page, "Ask", "5", "-0,30")
    assert [each.text() for each in ticket.legs] == [
        f"Buy 3 MW {AUG} at 70.10  (2,232 MWh)",
        f"Sell 3 MW {SEP} at 70.47  (2,160 MWh)",
    ]
    assert "Only 3 MW" in ticket.note.text()
    seat.until(lambda: "Initial margin 0 →" in ticket.margin.text.text())
    seat.enter(ticket.price)
    seat.until(lambda: nets(seat) == {AUG: 3, SEP: -3} and not seat.open_windows(SpreadTicket))
    assert not seat.open_windows(LeftoverDialog)
    trades, link = seat.screen.panel("trades"), seat.market.fills[0].spread
    seat.until(lambda: [each["Role"] for each in trades.texts()] == [f"Spread {link}"] * 4)


def test_a_difference_that_is_not_there_trades_nothing_either_way(seat, page):
    ticket = ticket_for(seat, page, "Bid", "2", "-0.99")
    seat.enter(ticket.price)
    seat.until(lambda: ticket.refusal.text() == "Nothing was sent.")
    seat.send("operator", hudex.SetSpreads(on=True))
    seat.until(lambda: ticket.send_button.text() == "Sell")
    seat.enter(ticket.price)
    seat.until(lambda: "Nothing traded" in ticket.refusal.text())
    assert nets(seat) == {}


@pytest.mark.parametrize(
    ("way_out", "contract", "after"), [("close_it", AUG, {}), ("complete", SEP, {AUG: 2, SEP: -2})]
)
def test_a_missed_second_order_is_shown_and_can_be_closed(seat, page, way_out, contract, after):
    # A far ask makes the second leg ask first. Meanwhile its bid is taken.
    seat.send("gamma1", hudex.CancelAllOrders())
    for terms in (("buy", 2, "70.50"), ("buy", 4, "70.40"), ("sell", 1, "80.00")):
        last = seat.send("gamma1", order(*terms, SEP, confirm=True)).order
    ticket = ticket_for(seat, page, "Ask", "2", "-0.40")
    assert "the second may miss" in ticket.manner.text()
    seat.press(ticket.send_button)
    warning = seat.shown(PriceWarning)
    seat.send("gamma1", hudex.CancelOrder(order_id=last.id))
    seat.send("maker1", order("sell", 2, "70.50", SEP))
    seat.press(warning.confirm)
    left = seat.shown(LeftoverDialog)
    assert left.text.text().startswith(f"Left open: +2 MW of {AUG}.")
    assert getattr(left, way_out).text().endswith(f"Sell 2 MW {contract}…")
    seat.press(getattr(left, way_out))
    seat.enter(seat.shown(DealTicket).quantity)
    seat.until(lambda: nets(seat) == after)


def test_the_second_order_is_not_sent_if_the_first_is_refused(seat, page):
    limits = hudex.TraderLimits(contracts=(SEP,))
    seat.send("alfa1", hudex.SetTraderLimits(trader="alfa1", limits=limits))
    ticket = ticket_for(seat, page, "Ask", "2")
    seat.enter(ticket.quantity)
    seat.until(ticket.refusal.isVisible)
    assert not seat.market.orders


def test_no_first_order_is_sent_while_the_second_leg_is_closed(seat, page):
    seat.send("beta1", order("buy", 9, "17.90", GAS, validity="gtc"))
    seat.send("operator", hudex.SetTradingHours(segment="gas", opens="08:00", closes="09:30"))
    turn_to(page, 2)
    ticket = ticket_for(seat, page, "Ask", "1", "40")
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T09:31")))
    seat.until(lambda: ticket.legs[1].text() == f"Sell Gas {GAS}  CLOSED")
    seat.enter(ticket.price)
    seat.until(ticket.refusal.isVisible)
    assert not seat.market.orders


def test_power_against_gas_follows_the_plants_efficiency(seat, page):
    turn_to(page, 2)
    assert page.table.texts()[0]["Ask"] == "34.10"
    seat.type(page.efficiency, "5")
    assert (page.about.text(), page.table.texts()[0]["Ask"]) == (
        "Type an efficiency from 20 to 100.",
        "34.10",
    )
    seat.type(page.efficiency, "57,5")
    line = page.table.texts()[0]
    assert (line["Spread"], line["Ask"]) == (f"{AUG} − Gas {GAS} / 57.5%", "38.80")
    seat.send("operator", hudex.SetSpreads(on=True))
    ticket = ticket_for(seat, page, "Ask", "3")
    assert ticket.send_button.text() == "Send two orders"
    seat.enter(ticket.quantity)
    seat.until(lambda: nets(seat) == {AUG: 3, GAS: -5})
    assert DataFolder(seat.shell.data_folder.root).preferences.efficiency == Decimal("57.5")


@pytest.mark.parametrize("efficiency", ["20", "33.3", "50", "57.5", "99", "100"])
def test_the_legs_quantities_agree_both_ways(efficiency):
    pair = Pair(AUG, GAS, Decimal(efficiency))
    for gas in range(60):
        power = pair.first_quantity(gas)
        assert pair.second_quantity(power) <= gas < pair.second_quantity(power + 1)


def test_a_pair_of_ones_own_is_remembered_charted_and_removed(seat, page):
    turn_to(page, 3)
    seat.press(page.add)
    form = seat.shown(Form)
    seat.press(form.send_button)
    seat.until(lambda: "two different" in form.refusal.text())
    form.fields["First leg"].setCurrentText(SEP)
    form.fields["Second leg"].setCurrentText(AUG)
    seat.press(form.send_button)
    seat.until(lambda: [(e["Bid"], e["Ask"]) for e in page.table.texts()] == [("0.40", "1.00")])
    assert DataFolder(seat.shell.data_folder.root).preferences.spreads == [(SEP, AUG)]
    seat.until(lambda: not page.charts[0].empty)
    low, high = page.charts[0].canvas.viewRange()[1]
    assert 0.3 < low < 0.4 < 1 < high < 1.1
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T17:30")))
    page.daily.click()
    settled = [seat.market.contracts[name].settlement for name in (SEP, AUG)]
    seat.until(lambda: list(page.charts[1].history.values())[-1:] == [settled[0] - settled[1]])
    seat.press(page.remove)
    assert not page.table.records


@pytest.mark.parametrize(("rules", "choice", "on"), [(1, 0, True), (1, 2, False), (0, 1, True)])
def test_a_new_exchange_follows_its_rules_or_the_switch(seat, rules, choice, on):
    seat.choose(seat.shell.menus["file"], "New exchange…")
    dialog, before = seat.shown(NewExchangeDialog), seat.screen
    dialog.simulated.setChecked(False)
    dialog.rules.setCurrentIndex(rules)
    dialog.spreads.setCurrentIndex(choice)
    seat.press(dialog.start_button)
    seat.until(lambda: seat.screen not in (None, before) and not seat.open_windows(type(dialog)))
    assert seat.market.status.spreads is on
