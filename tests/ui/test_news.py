from datetime import date, datetime
from decimal import Decimal

from qtpy.QtCore import Qt
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QDialog

from hudex_desktop import client as hudex
from hudex_desktop.ui.shell.exchanges import NewExchangeDialog
from tests.engine.simulation.test_markets import daily_file
from tests.support import AUG


def open_simulated(seat):
    path = seat.shell.data_folder.path("Test")
    made = seat.run(hudex.LocalExchange.create(path, at=date(2021, 7, 19), seed=1))
    seat.run(seat.shell.show_exchange("Test", made))


def pick(box, text):
    """With the keys, which is what tells the box that a user chose."""
    box.setCurrentIndex(box.findText(text) - 1)
    QTest.keyClick(box, Qt.Key.Key_Down)


def test_headlines_are_listed_marked_on_the_chart_and_translated(bare_seat):
    seat = bare_seat
    open_simulated(seat)
    told = "<b>Gas</b> {x}"
    seat.send("operator", hudex.ShockPrices(segment="gas", percent=Decimal(2), headline=told))
    seat.send("operator", hudex.MoveClock(to=datetime(2021, 7, 19, 10, 50)))
    seat.send("operator", hudex.ShockPrices(percent=Decimal(-2), headline="Mild"))
    news, chart = seat.screen.panel("news"), seat.screen.panel("prices")
    seat.until(lambda: news.records[0].text == "Mild")
    assert news.line(news.records[0]) == "19 Jul 10:50:00  Power, Gas  ▼  Mild"
    seat.click(AUG, "Bid")
    seat.until(lambda: "Mild" in [each.text for each in chart.news.values()])
    assert told not in [each.text for each in chart.news.values()]
    assert chart.text_at(10 + 50 / 60, 0) == "Mild"
    seat.switch_language("Magyar")
    news = seat.screen.panel("news")
    lines = [news.line(each) for each in news.records]
    assert any(each.endswith(told) for each in lines)
    assert any("A HUPX másnapi aukcióján a holnapi zsinór ára" in each for each in lines)


def test_a_final_price_can_be_checked_against_its_hours(bare_seat):
    seat = bare_seat
    open_simulated(seat)
    panel = seat.screen.panel("day_ahead")
    seat.screen.reveal("day_ahead")
    seat.until(lambda: panel.days.records)
    assert panel.days.records[0].day == date(2021, 7, 19)
    seat.send("operator", hudex.MoveClock(to=datetime(2021, 7, 19, 17, 30)))
    seat.until(lambda: panel.days.records[0].day == date(2021, 7, 20))
    pick(panel.contract, "BL 20/07/2021")
    seat.until(lambda: "is its final price" in panel.sum.text())
    total = sum(each.price for each in panel.hours.records)
    final = seat.send("alfa1", hudex.ExplainSettlement(contract="BL 20/07/2021")).explanations[0]
    assert abs(final.price - total / 24) <= Decimal("0.005")
    assert panel.sum.text() == (
        f"Its 24 hours add up to {total:,.2f}. Their mean, {final.price}, is its final price."
    )


def test_a_contract_before_its_first_auction_does_not_ask_for_an_import(bare_seat):
    seat = bare_seat
    open_simulated(seat)
    seat.send("operator", hudex.MoveClock(to=datetime(2021, 7, 19, 11)))
    panel = seat.screen.panel("day_ahead")
    seat.screen.reveal("day_ahead")
    seat.until(lambda: panel.days.records)
    pick(panel.contract, "BL 20/07/2021")
    seat.until(lambda: not panel.days.records)
    assert panel.days._when_empty == "None of its hours has a day-ahead price yet."


def test_a_chart_of_gas_says_so(seat):
    seat.click("Aug-21", "Bid")
    seat.until(lambda: seat.screen.panel("prices").caption.text().startswith("Gas Aug-21 "))


def test_imported_prices_reach_the_open_panel(seat):
    panel = seat.screen.panel("day_ahead")
    seat.screen.reveal("day_ahead")
    seat.send("operator", hudex.SetSpotPrices(gas={date(2021, 7, 19): Decimal("19.25")}))
    seat.until(lambda: panel.days.records)
    assert panel.days.line(panel.days.records[0]) == "Mon 19 Jul  19.25"


def test_a_new_exchange_starts_in_the_chosen_market(seat, tmp_path):
    seat.choose(seat.shell.menus["file"], "New exchange")
    dialog = seat.shown(NewExchangeDialog)
    pick(dialog.market, "The crisis of 2021-22")
    seat.until(lambda: "modelled, not historical" in seat.words(dialog))
    assert dialog.choice().day == date(2022, 2, 21)
    seat.press(dialog.history)
    seat.pick_file(daily_file(tmp_path, days=3))
    seat.until(lambda: "at least 7 whole days" in dialog.refusal.text())
    assert dialog.choice().market == "crisis"
    seat.press(dialog.history)
    seat.pick_file(daily_file(tmp_path))
    seat.until(lambda: dialog.market.currentText() == "daily.csv")
    dialog.day.setDate(dialog.day.date().addYears(1))
    seat.press(dialog.start_button)
    seat.until(lambda: "cannot start on 2024-03-04" in dialog.refusal.text())
    dialog.day.setDate(dialog.day.date().addYears(-1))
    seat.press(dialog.start_button)
    seat.until(lambda: not seat.open_windows(QDialog))
    assert seat.market.mark("BL 07/03/2023") > 100


def test_a_changed_price_limit_is_told_in_plain_words(seat):
    for key, value in (("gas.sane_high", "40.5"), ("products.base_month.collar_percent", "30")):
        seat.send("operator", hudex.SetThreshold(key=key, value=Decimal(value)))
    notices = seat.screen.panel("notices")
    seat.until(lambda: len(notices.records) == 2)
    assert [notices.line(each).split("  ")[1] for each in notices.records] == [
        "Base load months: the collar is now 30%.",
        "Gas: the sane band now ends at 40.5 EUR/MWh.",
    ]
