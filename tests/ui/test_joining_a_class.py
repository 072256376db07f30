"""Slips, the join file, and hosting again after a crash."""

from decimal import Decimal

import pytest
from qtpy.QtGui import QTextDocument

from hudex_desktop import client as hudex
from hudex_desktop.hosting.enrolment import Enrolled
from hudex_desktop.hosting.join_file import Invitation, read_join_file, write_join_file
from hudex_desktop.hosting.running import read_note
from hudex_desktop.hosting.session import Listening
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.operator.console.logins import ClassListPreview, PasswordsDialog
from hudex_desktop.ui.operator.console.slips import slips_html
from hudex_desktop.ui.sessions.joining import JoinDialog
from hudex_desktop.ui.widgets.dialogs import Message
from tests.engine.course.rounds import SUPPLIER, TOP
from tests.support import AUG
from tests.ui.test_class_exam import column
from tests.ui.test_course_window import open_course
from tests.ui.test_sessions import guest, join, server  # noqa: F401


def told(seat, words):
    seat.until(lambda: any(words in seat.words(each) for each in seat.open_windows(Message)))
    seat.shown(Message).accept()


def join_by_file(seat, path, account, password):
    seat.window.files_dropped.emit([path])
    dialog = seat.shown(JoinDialog)
    seat.type(dialog.account, account)
    seat.type(dialog.password, password)
    seat.enter(dialog.password)
    return dialog


def test_a_class_list_becomes_slips_and_a_join_file_that_asks_no_question(seat, guest, tmp_path):  # noqa: F811
    (names := tmp_path / "class.csv").write_text("Név\nKovács Éva\nNagy Pál\n", "utf-8")
    tab = open_course(seat, "Class")
    seat.press(tab.enrol)
    seat.pick_file(names)
    seat.press(seat.shown(ClassListPreview).import_button)
    passwords = seat.shown(PasswordsDialog)
    seat.until(passwords.slips.isEnabled)
    seat.press(passwords.slips)
    told(seat, "You are not hosting yet")
    seat.run(seat.shell.host(Listening(port=0)))
    for button, name in ((passwords.slips, "slips.pdf"), (tab.join_file, "class.hudexjoin")):
        seat.press(button)
        told(seat, "works on this computer only")
        seat.pick_file(tmp_path / name)
        told(seat, f"{name} is saved")
    assert (tmp_path / "slips.pdf").read_bytes().startswith(b"%PDF")

    eva, file = passwords.table.records[0], tmp_path / "class.hudexjoin"
    assert eva.password not in file.read_text()
    # Nothing listens at the first address, as when a name is not found.
    invitation = read_join_file(file)._replace(server="127.0.0.2", addresses=("127.0.0.1",))
    write_join_file(file, invitation._replace(fingerprint="00" * 32))
    dialog = join_by_file(guest, file, eva.user, eva.password)
    guest.until(lambda: "is not the one in the join file" in dialog.refusal.text())
    assert not guest.shell.data_folder.preferences.fingerprints
    dialog.reject()
    write_join_file(file, invitation)
    join_by_file(guest, file, eva.user, eva.password)
    seat.until(lambda: column(tab.table, "State") == ["Logged in", ""])
    assert column(tab.table, "Name") == ["Kovács Éva", "Nagy Pál"]
    guest.until(lambda: guest.screen)
    assert guest.shell.invitation == seat.shell.invitation

    passwords.reject()
    tab.table.selectRow(1)
    seat.press(tab.slips)
    told(seat, "Learners chosen: 1.")
    seat.until(lambda: [e.name for e in seat.shown(PasswordsDialog).table.records] == ["Nagy Pál"])


def test_a_join_file_does_not_replace_a_pinned_certificate(seat, guest, tmp_path):  # noqa: F811
    seat.run(seat.shell.host(Listening(port=0)))
    write_join_file(file := tmp_path / "class.hudexjoin", seat.shell.invitation)
    pins = guest.shell.data_folder.preferences.fingerprints
    pins[f"127.0.0.1:{seat.shell.session.port}"] = "00" * 32
    dialog = join_by_file(guest, file, "public", "")
    guest.until(lambda: "has changed" in dialog.refusal.text())
    guest.press(dialog.forget)
    guest.press(dialog.join)
    guest.until(lambda: guest.screen)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Contract;Price", "line 1"),
        ("format = 2", "a format that this version does not read"),
        ('server = "https://pc/"', '"server" must'),
        ('server = "pc"\nport = 70000', '"port" must'),
        ('server = "pc"\nport = 1', '"fingerprint" must'),
        ('server = "pc"\nport = 1\nfingerprint = ""\naddresses = "pc"', '"addresses" must'),
    ],
)
def test_a_faulty_join_file_is_refused_with_its_cause(tmp_path, text, cause):
    (file := tmp_path / "class.hudexjoin").write_text(text)
    with pytest.raises(hudex.BadFileError, match=cause):
        read_join_file(file)


def test_a_slip_shows_a_name_and_a_password_as_they_are(qapp):
    page, person = QTextDocument(), Enrolled("eva", "EVA", "<b>Éva</b> & co", "a<b  c&amp;")
    page.setHtml(slips_html([person], Invitation("pc", 11997, "AB:CD", ("192.0.2.1",))))
    for fact in (person.name, person.password, "pc, 192.0.2.1", "11997", "AB\nCD"):
        assert fact in page.toPlainText()


@pytest.mark.slow
def test_after_a_crash_the_desktop_hosts_again_and_the_class_comes_back(server, bare_seat, guest):  # noqa: F811
    host = bare_seat
    join(guest, server, "beta1")
    operator = host.run(server.connect("operator"))
    for command in (
        hudex.SetSettlementPrices(prices={AUG: Decimal(70)}),
        hudex.StartRound(scenario=TOP + SUPPLIER, members={"BETA": ""}),
    ):
        assert host.run(operator.send(command)).ok
    guest.until(lambda: guest.market.clock.speed == operator.market.clock.speed)
    speed = operator.market.clock.speed
    assert speed
    server.stop(kill=True)
    server.stop = lambda kill: None
    guest.until(lambda: guest.window.link.text() == "RECONNECTING")
    host.shell.data_folder = DataFolder(server.folder)
    host.run(host.shell.open_exchange("Server"))
    offer = host.shown(Message)
    assert f"on port {server.port}" in offer.text.text()
    assert host.market.clock.speed == 0
    speeds = []
    guest.screen.desk.trader.subscribe(
        lambda updates: speeds.extend(e.speed for e in updates if isinstance(e, hudex.Clock))
    )
    offer.accept()
    guest.until(lambda: guest.window.link.text() == "Connected to the host")
    guest.until(lambda: guest.market.clock.speed == speed)
    assert speeds[0] == 0, "the market did not wait for the class"
    assert host.send("operator", hudex.DescribeRound()).round.phase == "playing"
    assert host.shell.invitation[1:3] == (server.port, server.fingerprint)
    host.until(lambda: host.shell.session.sftp)

    # Neither an orderly end nor a refusal of the offer brings it up again.
    note = server.journal.with_suffix(".running")
    left_behind = note.read_bytes()
    host.run(host.shell.stop_hosting())
    assert not note.exists()
    note.write_bytes(left_behind)
    host.run(host.shell.open_exchange("Server"))
    host.shown(Message).reject()
    host.until(lambda: read_note(server.journal) is None and host.market.clock.speed == speed)
    assert host.shell.session is None
