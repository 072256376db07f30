"""Private and shared markets, and the way back into a session after a restart."""

import asyncio

from hudex_desktop.hosting import session as hosting
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.app import features, open_at_start
from hudex_desktop.ui.sessions.hosting import HostDialog
from hudex_desktop.ui.sessions.joining import JoinDialog
from hudex_desktop.ui.shell.application import report_unless_reset
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.shell.window import MainWindow
from tests.server.process import password_of
from tests.ui.seat import Seat
from tests.ui.test_sessions import join, server  # noqa: F401


def shown(seat):
    return seat.window.company.text(), seat.window.link.text()


def test_a_learner_who_restarts_is_offered_the_session_again(server, bare_seat, qtbot):  # noqa: F811
    def restart(old):
        old.run(old.shell.shut_down())
        new = Seat(qtbot, Shell(MainWindow(), DataFolder(old.shell.data_folder.root), features()))
        qtbot.addWidget(new.window)
        new.run(open_at_start(new.shell, None, None))
        new.run(asyncio.sleep(0))
        assert shown(new) == ("PRIVATE MARKET", "Only on this computer")
        return new

    def rejoin(seat):
        offer = seat.shown(JoinDialog)
        assert "you were in the session at 127.0.0.1" in offer.hint.text()
        seat.type(offer.password, password_of("beta1"))
        seat.enter(offer.password)
        seat.until(lambda: shown(seat) == ("SHARED MARKET", "Connected to the host"))
        assert seat.market.identity.user == "beta1"

    join(bare_seat, server, "beta1")
    # An offer that is left unanswered comes again.
    rejoin(seat := restart(restart(bare_seat)))
    seat = restart(seat)
    seat.press(seat.shown(JoinDialog).leave)
    seat.until(lambda: not seat.shell.tasks)
    seat = restart(seat)
    assert not seat.open_windows(JoinDialog)

    seat.shell.data_folder.preferences.joined = True
    seat.shell.data_folder.save()
    rejoin(seat := restart(seat))
    seat.run(seat.shell.open_exchange("Training"))
    seat = restart(seat)
    assert not seat.open_windows(JoinDialog)
    seat.run(seat.shell.shut_down())


def test_a_host_sees_its_addresses_and_that_its_market_is_shared(seat, monkeypatch):
    # So that the test listens on loopback alone.
    monkeypatch.setattr(hosting, "EVERYWHERE", "127.0.0.1")
    monkeypatch.setattr(hosting, "own_addresses", lambda: ["127.0.0.2", "127.0.0.3"])
    seat.run(seat.shell.host(hosting.Listening(port=0)))
    seat.choose(seat.shell.menus["file"], "Host")
    dialog = seat.shown(HostDialog)
    assert "127.0.0.2, 127.0.0.3" in seat.words(dialog)
    assert dialog.fingerprint.height() >= dialog.fingerprint.sizeHint().height()
    assert shown(seat)[0] == "SHARED MARKET"
    seat.press(dialog.stop)
    seat.until(lambda: shown(seat)[0] == "PRIVATE MARKET")


def test_a_guest_who_hangs_up_on_windows_is_no_error(caplog):
    reset, other = OSError(), OSError()
    reset.winerror = 64
    loop = asyncio.new_event_loop()
    for each in (reset, other):
        report_unless_reset(loop, {"message": "Accept failed", "exception": each})
    loop.close()
    assert [each.exc_info[1] for each in caplog.records] == [other]
