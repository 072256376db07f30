"""Numbers are read as the screen writes them, and a refusal leads back to its field."""

import re
from decimal import Decimal

import pytest
from qtpy.QtCore import Qt
from qtpy.QtTest import QTest

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.i18n.numbers import NumberError, read_number
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.limits.panel import LimitsPanel
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.widgets.locale import apply_language
from hudex_desktop.ui.widgets.table import Table
from tests.support import AUG, at, order

NEVER = ["", "-", ".", "7 4", "1e3", "1,00,0", "1.000.5", "1,000,00", "NaN", "٣", "600.000"]


@pytest.fixture(params=["en", "hu"])
def language(request, qapp):
    apply_language(request.param)
    yield request.param
    apply_language("en")


def reading(text, kind):
    try:
        return str(read_number(text, kind))
    except NumberError:
        return None


@pytest.mark.parametrize(
    ("kind", "text", "english", "hungarian"),
    [
        ("price", "74,5", "74.5", "74.5"),
        ("price", " 74.5 ", "74.5", "74.5"),
        ("price", "−0,35", "-0.35", "-0.35"),
        ("price", "74,500", None, None),
        ("price", "1,234.50", "1234.50", "1234.50"),
        ("amount", "600,000", "600000", None),
        ("amount", "600 000", "600000", "600000"),
        ("amount", "600,00", None, "600.00"),
        ("amount", "1.000.000", "1000000", "1000000"),
        ("whole", "1,000", "1000", None),
        ("whole", "2.5", None, None),
        ("whole", "-2", None, None),
    ],
)
def test_what_is_read_and_what_is_refused(language, kind, text, english, hungarian):
    assert reading(text, kind) == (english if language == "en" else hungarian)
    assert [each for each in NEVER if reading(each, kind)] == []


def test_whatever_the_screen_writes_is_read_back(language):
    for value in (Decimal(7**power) / 100 for power in range(17)):
        assert read_number(formats.price(value), "price") == value
        assert read_number(formats.signed_money(-value), "amount") == -value
        assert read_number(formats.whole(int(value)), "whole") == int(value)


def send(seat, dialog):
    seat.press(dialog.send_button)
    seat.until(lambda: not dialog._sending)


def limits_form(seat):
    seat.choose(seat.shell.menus["orders"], tr("My member's &limits…").replace("&", ""))
    panel = seat.shown(LimitsPanel)
    seat.until(panel.isEnabled)
    seat.press(panel.edit_trader)
    return seat.shown(Form)


def test_limits_take_thousands_as_each_language_writes_them(seat):
    form = limits_form(seat)
    seat.type(form.fields["Order value, EUR"], "250,000")
    seat.type(form.fields["Lowest price"], "90")
    seat.type(form.fields["Highest price"], "80")
    send(seat, form)
    seat.type_on(form, "60,5")
    send(seat, form)
    limits = seat.market.identity.limits
    assert (limits.max_value, limits.min_price) == (250_000, Decimal("60.5"))
    seat.switch_language("Magyar")
    form = limits_form(seat)
    assert form.fields[tr("Order value, EUR")].text() == "250\u00a0000"
    assert form.fields[tr("Lowest price")].text() == "60,50"
    seat.type(form.fields[tr("Order value, EUR")], "300,000")
    send(seat, form)
    assert "„300,000” kétféleképpen is érthető. Írja így: 300000" in form.refusal.text()
    seat.type_on(form, "300 000")
    send(seat, form)
    assert seat.market.identity.limits.max_value == 300_000


def test_a_position_limit_of_600_000_is_not_600(seat):
    console = seat.open_console()
    page = next(
        each
        for each in map(console.tabs.widget, range(console.tabs.count()))
        if type(each).__name__ == "ThresholdsPage"
    )
    console.tabs.setCurrentWidget(page)
    seat.until(lambda: page.table.records)
    page.table.selectRow([key for key, _ in page.table.records].index("gas.spot_month_limit"))
    seat.press(page.change)
    form = seat.shown(Form)
    seat.type(*form.fields.values(), "600,000")
    seat.press(form.send_button)
    seat.until(lambda: ("gas.spot_month_limit", 600_000) in page.table.records)


def test_after_going_back_from_a_warning_typing_replaces_the_price(seat):
    sheet, index = seat.cell(AUG, "Last")
    sheet.setCurrentIndex(index)
    QTest.keyClick(sheet, Qt.Key.Key_B)
    ticket = seat.shown(OrderTicket)
    seat.until(ticket.price.hasFocus)
    seat.type_on(ticket, "66")
    QTest.keyClick(ticket.focusWidget(), Qt.Key.Key_Tab)
    seat.type_on(ticket, "20")
    seat.enter(ticket.focusWidget())
    seat.press(seat.shown(PriceWarning).go_back)
    seat.until(lambda: not seat.screen.desk.tasks)
    seat.type_on(ticket, "69")
    assert (ticket.price.text(), ticket.quantity.text()) == ("69", "20")


def test_each_refusal_of_a_ticket_selects_its_own_field(seat):
    limits = hudex.TraderLimits(max_value=Decimal(1_000_000))
    seat.send("alfa1", hudex.SetTraderLimits(trader="alfa1", limits=limits))
    seat.click(AUG, "Bid", 1)
    ticket = seat.shown(OrderTicket)
    ticket.type.setCurrentText("Iceberg")
    client = ticket.mifid.texts["client_id"]
    right = {ticket.price: "69", ticket.quantity: "5", ticket.visible: "2", client: "C7"}
    for field, text in right.items():
        seat.type(field, text)
    for field, wrong in (
        (ticket.price, "7"),
        (ticket.price, "x"),
        (ticket.quantity, "0"),
        (ticket.quantity, "900"),
        (ticket.visible, "6"),
        (client, "no such!"),
    ):
        seat.type(field, wrong)
        send(seat, ticket)
        assert ticket.focusWidget() is field, ticket.refusal.text()
        assert field.isVisible()
        seat.type_on(ticket, right[field])
        assert field.text() == right[field]


def test_a_forms_refusal_selects_its_field(seat):
    seat.click(AUG, "Last")
    seat.choose(seat.shell.menus["operator"], "Register an OTC trade")
    form = seat.shown(Form)
    for title, wrong in (("Quantity, MW", "0"), ("Price, EUR/MWh", "0")):
        field, right = form.fields[title], form.fields[title].text()
        seat.type(field, wrong)
        send(seat, form)
        seat.type_on(form, right)
        assert field.text() == right
    form.fields["Seller"].setCurrentText(form.fields["Buyer"].currentText())
    send(seat, form)
    assert form.focusWidget() is form.fields["Seller"]


def test_the_hungarian_screen_has_no_english_number(seat):
    seat.send("gamma1", order("sell", 1000, "70.55", "BL YR-22"))
    seat.send("alfa1", order("buy", 2, "70.55", "BL YR-22"))
    seat.switch_language("Magyar")
    seat.click("BL YR-22", "Ask")
    ticket = seat.shown(DealTicket)
    assert "998 MW × 8\u00a0760 h = 8\u00a0742\u00a0480 MWh" in ticket.value.text()
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T17:00")))
    seat.screen.reveal("statement")
    seat.until(lambda: seat.screen.panel("statement").table.records)
    cells = (row.values() for table in seat.window.findChildren(Table) for row in table.texts())
    shown = " | ".join([seat.words(seat.window), *(" | ".join(each) for each in cells)])
    assert "70,55" in shown
    assert re.findall(r"(?<![\d.])\d+\.\d\d\b(?!\.)|\d,\d{3}\b", shown) == []
