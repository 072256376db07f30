import socket

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.app import features
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.operator.console.logins import ClassListPreview, NewLogin, PasswordsDialog
from hudex_desktop.ui.operator.console.window import Console
from hudex_desktop.ui.sessions.hosting import HostDialog
from hudex_desktop.ui.sessions.joining import JoinDialog
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.shell.window import MainWindow
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.widgets.dialogs import Message
from tests.server.process import ServerProcess
from tests.support import AUG, MONDAY, order
from tests.ui.seat import Seat


@pytest.fixture
def guest(bare_seat, qtbot, tmp_path):
    """A second desktop, with a data folder of its own."""
    other = Seat(qtbot, Shell(MainWindow(), DataFolder(tmp_path / "guest"), features()))
    yield other
    other.run(other.shell.shut_down())
    other.window.deleteLater()


@pytest.fixture
def server(tmp_path):
    running = ServerProcess(tmp_path / "server", "--no-simulation", "--at", MONDAY).start()
    yield running
    running.stop(kill=True)


def ask_to_join(seat, port, account, password):
    seat.choose(seat.shell.menus["file"], "Join")
    dialog = seat.shown(JoinDialog)
    dialog.port.setValue(port)
    dialog.interval.setValue(1)
    for box, text in ((dialog.server, "127.0.0.1"), (dialog.account, account)):
        seat.type(box, text)
    seat.type(dialog.password, password)
    seat.press(dialog.join)
    return dialog


def join(seat, server, account, password=None):
    password = seat.run(server.password(account)) if password is None else password
    ask_to_join(seat, server.port, account, password)
    question = seat.shown(Message)
    assert server.fingerprint in question.text.text().replace("\n", ":")
    question.accept()
    seat.until(lambda: seat.screen and not seat.open_windows(JoinDialog))


def offer(seat, price):
    seat.click(AUG, "Ask")
    ticket = seat.shown(OrderTicket)
    seat.type(ticket.price, price)
    seat.enter(ticket.price)
    seat.until(lambda: seat.market.orders)


def menus(seat):
    return [
        each.text().replace("&", "") for each in seat.window.menuBar().actions() if each.isVisible()
    ]


def test_two_windows_trade_with_each_other_through_a_server(server, bare_seat, guest):
    join(bare_seat, server, "alfa1")
    join(guest, server, "beta1")
    offer(bare_seat, "70.10")
    guest.until(lambda: guest.text(AUG, "Ask") == "70.10")
    guest.click(AUG, "Ask")
    guest.press(guest.shown(DealTicket).send_button)
    for seat, side in ((guest, "Buy"), (bare_seat, "Sell")):
        seat.until(lambda: [row["Side"] for row in seat.screen.panel("trades").texts()] == [side])  # noqa: B023
    assert "Operator" not in menus(guest)
    assert "Next phase" not in [each.iconText() for each in guest.screen.part(TradingBar).actions()]
    saved = (guest.shell.data_folder.root / "preferences.json").read_text()
    assert (server.fingerprint in saved, "secret-of" in saved) == (True, False)


def test_a_crash_makes_prices_stale_and_then_the_desktop_offers_to_firm(server, bare_seat):
    seat = bare_seat
    join(seat, server, "alfa1")
    offer(seat, "70.10")
    seat.until(lambda: seat.text(AUG, "Ask") == "70.10")
    live, banners = seat.cell_paint(AUG, "Ask"), seat.screen.part(Banners)
    server.stop()
    seat.until(lambda: "Next try in" in banners.lost.text.text())
    assert (seat.window.link.text(), seat.screen.part(TradingBar).isEnabled()) == (
        "RECONNECTING",
        False,
    )
    assert seat.cell_paint(AUG, "Ask") != live
    server.start()
    seat.until(banners.withheld.isVisible)
    assert (banners.lost.isVisible(), seat.screen.part(TradingBar).isEnabled()) == (False, True)
    seat.press(banners.withheld.buttons[0])
    seat.until(lambda: seat.market.asks(AUG))


def test_a_changed_certificate_is_refused_until_the_server_is_forgotten(server, bare_seat):
    seat = bare_seat
    seat.shell.data_folder.preferences.fingerprints[f"127.0.0.1:{server.port}"] = "AB"
    dialog = ask_to_join(seat, server.port, "alfa1", "wrong")
    seat.until(lambda: "has changed" in dialog.refusal.text())
    assert not seat.open_windows(Message)
    seat.press(dialog.forget)
    seat.press(dialog.join)
    seat.shown(Message).accept()
    seat.until(lambda: "password is wrong" in dialog.refusal.text())
    assert dialog.account.text() == "alfa1"


@pytest.mark.parametrize("account", ["operator", "public"])
def test_those_without_a_member_watch_every_panel_and_cannot_trade(server, bare_seat, account):
    seat = bare_seat
    join(seat, server, account)
    for panel in seat.screen.docking.titles:
        seat.screen.docking.reveal(panel)
        panel.grab()
    seat.click(AUG, "Bid")
    seat.run(seat.screen.desk.trader.send(hudex.Ping()))
    assert not seat.open_windows(OrderTicket)
    assert ("Orders" in menus(seat), "Operator" in menus(seat)) == (False, account == "operator")
    assert ("DELAYED" in seat.screen.part(TradingBar).clock.text()) == (account == "public")


def test_an_instructor_hosts_and_gives_out_logins(seat, guest, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        seat.choose(seat.shell.menus["file"], "Host")
        host = seat.shown(HostDialog)
        host.port.setValue(taken.getsockname()[1])
        seat.press(host.start)
        seat.until(lambda: "Cannot listen" in host.refusal.text())
    seat.press(host.start)
    seat.until(host.stop.isVisible)
    session = seat.shell.session
    assert (host.server.text(), session.address) == ("127.0.0.1", "127.0.0.1")
    seat.press(host.logins)
    logins = seat.shown(Console).logins
    seat.until(lambda: logins.isVisible() and logins.table.records)

    (tmp_path / "class.csv").write_text("Név\nMinta Éva\n<b>Példa</b>\n", encoding="utf-8")
    seat.press(logins.buttons["import"])
    seat.pick_file(tmp_path / "class.csv")
    seat.press(seat.shown(ClassListPreview).import_button)
    passwords = seat.shown(PasswordsDialog)
    seat.until(passwords.close_button.isEnabled)
    eva, other = passwords.table.texts()
    assert other["Note"] == "<b>Példa</b>"
    seat.press(passwords.close_button)
    seat.press(logins.buttons["new"])
    form = seat.shown(NewLogin)
    seat.type(form.account, "minta.eva")
    seat.press(form.send_button)
    seat.until(lambda: "a user already" in form.refusal.text())
    form.reject()

    join(guest, session, eva["Account name"], eva["Password"])
    seat.until(lambda: host.guests.text() == "minta.eva")
    assert guest.run(guest.screen.desk.trader.send(order("buy", 1, "70.10"))).fills
    guest.choose(guest.shell.menus["file"], "My password")
    form = guest.shown(Form)
    for box in form.fields.values():
        guest.type(box, "a better one")
    guest.press(form.send_button)
    guest.until(lambda: not guest.open_windows(Form))
    seat.run(session.passwords.check("minta.eva", "a better one", ""))

    seat.press(logins.back_up)
    seat.shown(Message).accept()
    assert len(list((seat.shell.data_folder.exchanges / "backups").glob("Test *"))) == 2
    seat.run(seat.shell.open_exchange("Another"))
    assert "Others are in the session" in seat.shown(Message).text.text()
    seat.shown(Message).accept()
    seat.window.close()
    seat.until(lambda: "logged in: 1" in seat.shown(Message).text.text())
    seat.shown(Message).reject()
    assert not seat.window.closed.is_set()
    seat.press(host.stop)
    seat.shown(Message).accept()
    guest.until(guest.screen.part(Banners).lost.isVisible)
    seat.until(host.start.isVisible)
