from datetime import date
from decimal import Decimal

import pytest
from qtpy.QtCore import QMimeData, QPoint, Qt, QUrl
from qtpy.QtGui import QDragEnterEvent, QDropEvent
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit

from hudex_desktop import client as hudex
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.imports.preview import PricePreview
from hudex_desktop.ui.operator.approval import ApprovalBanner, ApprovalDialog
from hudex_desktop.ui.operator.clearing_menu import ClearingMenu
from hudex_desktop.ui.shell.exchanges import NewExchangeDialog
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.cancellation import CancellationDialog
from hudex_desktop.ui.trading.settlement.why import WhyDialog
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.widgets.dialogs import Message
from tests.support import AUG, at, order
from tests.ui.seat import LEFT, PLAIN

REPORT = """Daily report - Power
2021.07.19.
Contract;Contract size (MWh);Settlement price (EUR/MWh)
BL Aug-21;744;94,50
BL Sep-21;720;
PL Aug-21;264;106,59
"""


def buy(seat, price, contract=AUG, quantity=1):
    seat.send("gamma1", order("sell", quantity, price, contract, confirm=True))
    reply = seat.send("alfa1", order("buy", quantity, price, contract, confirm=True))
    seat.until(lambda: seat.screen.panel("trades").records[:1] == list(reply.fills[-1:]))
    return reply.fills[-1].trade


def move(seat, when):
    seat.send("operator", hudex.MoveClock(to=at(when)))


def trade_menu(seat):
    trades = seat.screen.panel("trades")
    seat.screen.docking.reveal(trades)
    return seat.right_click(trades, trades.model().index(0, 0))


def clearing(seat):
    return seat.screen.panel("trades").texts()[0]["Clearing"]


def drop(seat, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPoint(300, 300), Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        QApplication.sendEvent(seat.window, event)


def test_the_menu_shows_the_time_left_and_an_obvious_error_is_cancelled(seat):
    seat.send("operator", hudex.SetSettlementPrices(prices={"BL Sep-21": Decimal(70)}))
    buy(seat, "77", "BL Sep-21")
    move(seat, "2021-07-19T09:07:30")
    seat.choose(trade_menu(seat), "Cancel this trade… (obvious error, 12:30 left)")
    dialog = seat.shown(CancellationDialog)
    for words in ("qualifies as an obvious error", "70.00, the previous settlement", "100.00 EUR"):
        assert words in seat.words(dialog)
    seat.press(dialog.send_button)
    seat.until(lambda: clearing(seat) == "Cancelled")
    assert (seat.screen.panel("positions").table.records, seat.text("BL Sep-21", "Last")) == (
        [],
        "",
    )


def test_a_late_request_needs_the_operator_and_then_consent(seat):
    trade = buy(seat, "70")
    move(seat, "2021-07-19T10:00")
    seat.choose(trade_menu(seat), "Cancel this trade… (needs consent, too late)")
    dialog = seat.shown(CancellationDialog)
    assert not dialog.send_button.isEnabled()
    seat.press(dialog.allow)
    seat.until(dialog.send_button.isEnabled)
    seat.press(dialog.send_button)
    seat.until(lambda: clearing(seat) == "Consent asked")
    seat.send("gamma1", hudex.AnswerCancellation(trade=trade, agree=False))
    seat.until(lambda: clearing(seat) == "Pending, stands")


def test_a_counterpartys_request_gets_a_banner(seat):
    seat.send("gamma1", hudex.CancelTrade(trade=buy(seat, "70")))
    banner = seat.screen.part(Banners).consent
    seat.until(banner.isVisible)
    assert "Bought 1 MW BL Aug-21 at 70.00. Without an answer by 09:30:00" in banner.text.text()
    seat.press(banner.buttons[0])
    seat.until(lambda: clearing(seat) == "Cancelled" and not banner.isVisible())


def test_the_operators_forms(seat):
    buy(seat, "70")
    seat.click(AUG, "Last")
    operator_menu = seat.shell.menus["operator"]
    seat.choose(operator_menu, "Declare a malfunction")
    seat.press(seat.shown(Form).send_button)
    seat.until(lambda: not seat.open_windows(Form))
    seat.choose(trade_menu(seat), "Cancel this trade… (after a malfunction, 30:00 left)")
    seat.shown(CancellationDialog).reject()
    seat.choose(operator_menu, "Register an OTC trade")
    form = seat.shown(Form)
    seat.type(form.fields["Price, EUR/MWh"], "70,5")
    seat.press(form.send_button)
    seat.until(lambda: seat.screen.panel("trades").texts()[0]["Role"] == "OTC")
    seat.choose(trade_menu(seat), "As the clearing house")
    seat.until(lambda: clearing(seat) == "Refused")
    for entry in ("Add an indication", "Add another venue"):
        seat.choose(seat.screen.part(ClearingMenu).settlement, entry)
        seat.press(seat.shown(Form).send_button)
        seat.until(lambda: not seat.open_windows(Form))
    move(seat, "2021-07-19T17:00")
    (found,) = seat.send("alfa1", hudex.ExplainSettlement(contract=AUG)).explanations
    assert len(found.indications) == 1
    assert "venue_trade" in [each.kind for each in found.inputs]


def test_why_this_price_shows_inputs_weights_and_steps(seat):
    move(seat, "2021-07-19T15:36")
    buy(seat, "70.05", quantity=7)
    move(seat, "2021-07-19T17:00")
    seat.until(lambda: seat.text(AUG, "Settle") == "70.02")
    seat.click(AUG, "Settle")
    why = seat.shown(WhyDialog)
    for words in (
        "BL Aug-21, 19 Jul 2021: 70.02",
        "Trades: 1, pairs: 1",
        "Bid 69.90, ask 70.10",
    ):
        assert words in seat.words(why)
    trade = why.inputs.texts()[1]
    assert (trade["Time weight"], trade["Quality"]) == ("0.2500", "0.5000")
    seat.until(lambda: why.plot.canvas)
    panel = seat.screen.part(SheetTabs).settlement
    seat.screen.part(SheetTabs).setCurrentWidget(panel)
    seat.until(lambda: panel.table.records)
    line = next(each for each in panel.table.texts() if each["Contract"] == AUG)
    assert (line["Change"], line["Volume"], line["Open interest"]) == ("+0.02", "7", "7")


def test_the_operator_amends_a_price_and_the_statement_follows(seat):
    seat.choose(seat.screen.part(ClearingMenu).settlement, "Wait for my approval")
    buy(seat, "70", quantity=2)
    move(seat, "2021-07-19T17:00")
    banner = seat.screen.part(ApprovalBanner)
    seat.until(banner.isVisible)
    seat.press(banner.buttons[0])
    dialog = seat.shown(ApprovalDialog)
    dialog.table.selectRow([each.contract for each in dialog.table.records].index(AUG))
    seat.type(dialog.price, "71,25")
    seat.press(dialog.send_button)
    seat.until(lambda: seat.text(AUG, "Settle") == "71.25" and clearing(seat) == "Cleared")
    statement = seat.screen.panel("statement")
    seat.screen.docking.reveal(statement)
    seat.until(lambda: statement.table.records)
    assert statement.table.texts()[0]["Amount, EUR"] == "+1,860.00"
    assert statement.total.text() == "Day's total: +1,822.80 EUR"


def test_a_cascade_is_announced_and_the_months_keep_their_mw(seat):
    buy(seat, "80", "BL Q4-21", 5)
    buy(seat, "80", "BL Nov-21", 2)
    move(seat, "2021-09-28T17:00")
    banner = seat.screen.part(Banners).cascade
    seat.until(banner.isVisible)
    assert "+5 MW has cascaded into BL Oct-21, BL Nov-21, BL Dec-21" in banner.text.text()
    seat.press(banner.buttons[0])
    rows = seat.screen.panel("positions").table.texts()
    assert {each["Contract"]: (each["Net MW"], each["Cascaded"]) for each in rows} == {
        "BL Oct-21": ("+5", "+5"),
        "BL Nov-21": ("+7", "+5"),
        "BL Dec-21": ("+5", "+5"),
    }
    seat.until(lambda: seat.screen.panel("net").series)
    months = {date(2021, 10, 1): 5, date(2021, 11, 1): 7, date(2021, 12, 1): 5}
    assert seat.screen.panel("net").series == {"base": months}


def test_delivery_is_asked_for_and_confirmed_and_gas_is_nominated(seat):
    buy(seat, "70", quantity=4)
    buy(seat, "19", "BoM 21 Jul-21", 3)
    panel = seat.screen.panel("delivery")
    seat.screen.docking.reveal(panel)
    seat.until(panel.ask.isEnabled)
    seat.press(panel.ask)
    seat.press(seat.shown(Form).send_button)
    seat.until(panel.confirm.isEnabled)
    seat.press(panel.confirm)
    seat.until(lambda: panel.power.texts()[0]["Delivery"] == "Confirmed")
    move(seat, "2021-08-01T09:00")
    seat.until(lambda: panel.power.texts()[0]["Delivery"] == "Physical")
    assert panel.gas.texts()[0] == {
        "Gas day": "31 Jul",
        "Nominated MW": "+3",
        "Your side": "+3",
        "MWh": "+72",
    }


@pytest.mark.filterwarnings("ignore:Function. .QD:DeprecationWarning")
def test_a_dropped_file_is_previewed_and_changes_nothing_until_imported(seat, tmp_path):
    path = tmp_path / "árak.csv"
    path.write_text("Contract;Price\nBL Aug-21;72,5\n", encoding="cp1250")
    drop(seat, path)
    preview = seat.shown(PricePreview)
    assert preview.table.texts() == [
        {"Contract": AUG, "Price in the file": "72.50", "Price now": "70.00"}
    ]
    QTest.keyClick(preview, Qt.Key.Key_Escape)
    seat.until(lambda: not seat.shell.tasks)
    assert seat.text(AUG, "Settle") == "70.00"
    drop(seat, path)
    seat.press(seat.shown(PricePreview).import_button)
    seat.until(lambda: seat.text(AUG, "Settle") == "72.50")
    path.write_text("Contract;Price\nBL Aug-21;73\n<b>x</b>;1\n")
    drop(seat, path)
    assert 'row 3: "<b>x</b>" is not a contract' in seat.shown(Message).text.text()
    assert seat.market.contracts[AUG].settlement == Decimal("72.50")


@pytest.mark.parametrize("simulated", [True, False])
def test_a_new_exchange_from_a_daily_report_starts_on_its_curve(seat, tmp_path, simulated):
    path = tmp_path / "report.csv"
    path.write_text(REPORT)
    seat.choose(seat.shell.menus["file"], "New exchange from a daily report")
    name = seat.shown(QFileDialog).findChild(QLineEdit, "fileNameEdit")
    name.setText(str(path))
    seat.enter(name)
    preview = seat.shown(PricePreview)
    assert "Settlement prices: 2\nTrading day: 19 Jul 2021" in seat.words(preview)
    seat.press(preview.new_button)
    dialog = seat.shown(NewExchangeDialog)
    dialog.simulated.setChecked(simulated)
    seat.press(dialog.start_button)
    if not simulated:
        offer = seat.shown(Message)
        assert "94.50 to 106.59" in offer.text.text()
        seat.enter(offer)
    seat.until(lambda: seat.screen and seat.market.status.segments["power"].sane_high >= 160)
    assert seat.market.clock.now.date() == date(2021, 7, 20)
    assert seat.text(AUG, "Settle") == "94.50"
    assert abs(seat.market.mark(AUG) - Decimal("94.50")) < 5
    assert bool(seat.market.contracts["Aug-21"].settlement) == simulated
    seat.until(lambda: not seat.open_windows(QDialog))
