from datetime import timedelta

import pytest
from qtpy.QtGui import QFont, QFontMetrics
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QComboBox

from hudex_desktop import client as hudex
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.notifier import Notifier
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.widgets.locale import apply_language
from tests.support import AUG, at, order


def fill_in(seat, button, **values):
    """Each keyword is the start of a field's title."""
    seat.press(button)
    form = seat.shown(Form)
    for start, value in values.items():
        field = next(
            each for title, each in form.fields.items() if title.replace(" ", "_").startswith(start)
        )
        if isinstance(field, QComboBox):
            field.setCurrentText(value)
        else:
            seat.type(field, value)
    seat.press(form.send_button)
    seat.until(lambda: not seat.open_windows(Form))


def page(seat, name):
    console = seat.open_console()
    console.tabs.setCurrentWidget(getattr(console, name))
    return getattr(console, name)


def test_a_suspension_a_notice_new_hours_and_a_threshold(seat):
    market = page(seat, "market")
    market.scope.setCurrentText("Base load months")
    fill_in(seat, market.suspend, Reason="A doubtful index")
    seat.until(lambda: seat.text(AUG, "Last") == "HALT" and market.resume.isEnabled())
    assert [each.product for each in seat.market.status.halts] == ["base_month"]
    assert any("A doubtful index" in each.text for each in seat.market.notices)
    seat.press(market.resume)
    seat.until(lambda: market.halts.texts()[0]["Ends at"] == "19 Jul 09:15:00")
    QTest.keyClicks(market.notice, "<b>Lunch</b>\r")
    seat.until(lambda: seat.screen.part(Notifier).text().endswith("<b>Lunch</b>"))
    fill_in(seat, market.hours["power"], Closes="12:00")
    assert seat.market.status.segments["power"].next_change == at("2021-07-19T12:00")
    assert not market.moods["calm"].isEnabled()
    thresholds = page(seat, "thresholds")
    seat.until(lambda: thresholds.table.records)
    thresholds.table.selectRow([key for key, _ in thresholds.table.records].index("gas.sane_high"))
    fill_in(seat, thresholds.change, Sane="40,5")
    assert str(seat.market.status.segments["gas"].sane_high) == "40.5"


def test_a_mood_and_a_shock_at_a_click(bare_seat):
    seat = bare_seat
    seat.run(seat.shell.open_exchange("Live"))
    market, name = page(seat, "market"), seat.screen.panel("prices").contract
    before = seat.market.mark(name)
    seat.press(market.moods["thin"])
    fill_in(seat, market.shock, Move="-10", Headline="Rain")
    seat.until(
        lambda: seat.market.status.mood == "thin" and seat.market.mark(name) < before * 93 / 100
    )
    seat.until(lambda: "Headline: Rain" in seat.screen.part(Notifier).text())
    assert not market.waiting.isVisible()
    seat.send("operator", hudex.SetClockSpeed(speed=0))
    seat.until(lambda: "none is replaced until it runs" in seat.words(market))
    # The makers need some steps to catch up, and then room in their throttle.
    for seconds in (60, 2, 2):
        seat.send(
            "operator", hudex.MoveClock(to=seat.market.clock.now + timedelta(seconds=seconds))
        )
    before = seat.market.mark(name)
    fill_in(seat, market.shock, Move="10")
    seat.until(lambda: seat.market.mark(name) > before * 107 / 100)


def test_the_clock_field_follows_the_clock_until_it_is_edited(seat):
    clock = page(seat, "market").clock
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T10:15:42")))
    seat.until(lambda: clock.box.text() == "2021-07-19 10:15:42")
    assert not clock.move.isEnabled()
    clock.box.setCurrentSection(clock.box.Section.MinuteSection)
    clock.box.stepUp()
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T10:16:00")))
    seat.until(lambda: "10:16:00" in seat.screen.part(TradingBar).clock.text())
    seat.press(clock.move)
    seat.until(lambda: seat.market.clock.now == at("2021-07-19T10:16:42"))
    seat.send("operator", hudex.MoveClock(to=at("2021-07-20T09:00")))
    seat.until(lambda: clock.box.text() == "2021-07-20 09:00:00")


def test_the_contracts_to_halt_follow_the_listing(seat):
    def offered():
        return {scope.itemData(place) for place in range(scope.count())}

    scope, first = page(seat, "market").scope, set(seat.market.contracts)
    others = offered() - first
    scope.setCurrentText(AUG)
    seat.send("operator", hudex.MoveClock(to=at("2021-07-26T09:00")))
    assert set(seat.market.contracts) != first
    seat.until(lambda: offered() == others | set(seat.market.contracts))
    assert scope.currentData() == AUG


@pytest.mark.parametrize("language", ["en", "hu"])
def test_a_chosen_mood_has_room_for_its_bold_text(seat, language):
    apply_language(language)
    for each in page(seat, "market").moods.values():
        bold = QFont(each.font())
        bold.setBold(True)
        assert each.minimumWidth() >= QFontMetrics(bold).horizontalAdvance(each.text()) + 10


def test_a_member_is_suspended_on_a_ground_and_reinstated_when_it_has_gone(seat):
    members = page(seat, "members")
    seat.until(lambda: members.members.records)
    row = [each["Member"] for each in members.members.texts()].index("GAMMA")
    members.members.selectRow(row)
    fill_in(seat, members.buttons["suspend"], Segment="Gas", Reason="Unpaid")
    seat.until(lambda: members.members.texts()[row]["Standing"] == "Suspended: Gas")
    docket = seat.send("operator", hudex.DescribeProcedures()).procedures
    assert docket.grounds == {"GAMMA": ("clearing",)}
    fill_in(seat, members.buttons["reinstate"])
    seat.until(lambda: members.members.texts()[row]["Standing"] == "")


def test_a_new_members_trader_can_be_traded_as_and_sanctioned(seat):
    members = page(seat, "members")
    seat.until(lambda: members.members.records)
    fill_in(seat, members.buttons["new"], Name="DELTA", Accounts="D1, D2")
    seat.until(lambda: len(members.members.records) == 5)
    members.members.selectRow(4)
    fill_in(seat, members.new_trader, User_name="delta1", Short_code="D1", Purpose="Hedging")
    fill_in(
        seat,
        members.buttons["sanction"],
        Sanction="Restricted trading",
        Segment="Gas",
        Reason="Late",
    )
    seat.until(lambda: members.members.texts()[4]["Standing"] == "Restricted: Gas")
    seat.choose(seat.shell.menus["file"], "Trade as")
    form = seat.shown(Form)
    form.fields["Trader"].setCurrentText("delta1")
    seat.press(form.send_button)
    seat.until(lambda: seat.window.who.text() == "DELTA / delta1")
    assert (seat.market.identity.accounts, seat.market.identity.purpose) == (
        ("D1", "D2"),
        "hedging",
    )
    assert "is restricted as a sanction" in seat.screen.part(Banners).halt.text.text()


def test_the_operator_acts_on_orders_and_requests_and_sees_every_position(seat):
    orders = page(seat, "orders")
    seat.until(lambda: len(orders.table.records) == 4)
    assert [key for key, each in orders.buttons.items() if each.isEnabled()] == ["new"]
    orders.table.selectRow(0)
    seat.press(orders.buttons["cancel"])
    seat.until(lambda: seat.text("Aug-21", "Bid") == "" and not orders.buttons["firm"].isEnabled())
    fill_in(seat, orders.buttons["new"], Trader="gamma1", Contract=AUG, Price="70.10", Quantity="2")
    exposure = page(seat, "exposure")
    seat.until(lambda: [each["Net MW"] for each in exposure.positions.texts()] == ["-2", "+2"])
    limits = [each["Limit"] for each in exposure.ratios.texts()]
    assert limits[::2] == ["1,000 / 5,000"] * 3 + ["2,000 / 10,000"]
    trade = seat.send("alfa1", order("buy", 1, "70.10")).fills[0].trade
    seat.send("alfa1", hudex.CancelTrade(trade=trade))
    trades = page(seat, "trades")
    seat.until(
        lambda: len(trades.table.records) == 4 and trades.table.records[1].request == "to_answer"
    )
    trades.table.selectRow(1)
    seat.press(trades.buttons["agree"])
    seat.until(lambda: seat.market.fills[0].cancelled)
