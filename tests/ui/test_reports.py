from datetime import date, datetime
from decimal import Decimal

import openpyxl
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    PublicFormat,
)
from qtpy.QtWidgets import QFileDialog

from hudex_desktop import client as hudex
from hudex_desktop.exports.tables import export
from hudex_desktop.hosting.loopback import Loopback
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.reports.controls import ControlsWindow
from hudex_desktop.ui.reports.day import DayWindow
from hudex_desktop.ui.reports.keys import KeysWindow
from hudex_desktop.ui.reports.positions import PositionWindow, ReplyDialog
from hudex_desktop.ui.reports.register import RegisterWindow
from hudex_desktop.ui.widgets.dialogs import Message
from tests.reports.venue import LEI, columns, rows, written
from tests.support import AUG, order


def opened(seat, entry, kind):
    seat.choose(seat.shell.menus["reports"], entry)
    return seat.shown(kind)


def drafted(seat):
    seat.send("alfa1", order("buy", 3, "70.10"))
    seat.send("operator", hudex.MoveClock(to=datetime(2021, 7, 20, 9)))
    window = opened(seat, "Position report", PositionWindow)
    seat.until(lambda: window.lines.records)
    return window


def fill_in(seat, button, typed):
    seat.press(button)
    form = seat.shown(Form)
    for title, text in typed.items():
        field = form.fields[title]
        seat.type(field.lineEdit() if hasattr(field, "count") else field, text)
    seat.press(form.send_button)
    return form


def pick_file(seat, button, path):
    seat.press(button)
    dialog = seat.shown(QFileDialog)
    dialog.fileSelected.emit(str(path))
    dialog.done(1)


def lines(window):
    return columns(window.lines.texts(), "Account", "Contract", "Risk reducing", "Net MW")


def test_a_member_amends_its_draft_and_corrects_it_after_the_deadline(seat):
    window = drafted(seat)
    assert window.standing.text().startswith("Draft.")
    form = fill_in(seat, window.change, {"MW": "2", "Holder": "no such id"})
    seat.until(form.refusal.text)
    assert "neither a valid LEI" in form.refusal.text()
    seat.type(form.fields["Holder"].lineEdit(), "C1")
    seat.press(form.send_button)
    seat.until(lambda: len(lines(window)) == 2)
    assert lines(window) == [("Client", AUG, "Yes", "+2"), ("Own", AUG, "No", "+1")]
    fill_in(seat, window.add, {"Contract": "Q4-21", "MW": "2.5"})
    seat.until(lambda: lines(window)[-1] == ("Own", "Gas Q4-21", "No", "+2.5"))
    window.tabs.setCurrentIndex(1)
    fill_in(seat, window.change_holder, {"Ultimate parent": LEI})
    seat.until(lambda: LEI in [each.parent for each in window.holders.records])
    seat.send("operator", hudex.MoveClock(to=datetime(2021, 7, 20, 14)))
    seat.until(lambda: window.standing.text().startswith("Submitted."))
    window.tabs.setCurrentIndex(0)
    window.lines.selectRow(2)
    seat.press(window.remove)
    seat.until(lambda: window.standing.text().startswith("Corrected."))
    assert len(lines(window)) == 2
    window.days.setCurrentIndex(0)
    assert (window.report.state, window.add.isEnabled()) == ("provisional", False)


def test_the_draft_goes_to_a_file_and_comes_back(seat, tmp_path):
    window, path = drafted(seat), tmp_path / "draft.csv"
    pick_file(seat, window.save, path)
    seat.until(path.exists)
    (line,) = rows(path.read_bytes())
    path.write_bytes(written([{**line, "Net quantity": "many"}]))
    pick_file(seat, window.upload, path)
    refusal = seat.shown(ReplyDialog)
    assert columns(refusal.preview.view.texts(), "Row", "Cause") == [
        ("2", '"many" is not a quantity; write it like 5 or -5')
    ]
    refusal.reject()
    path.write_bytes(written([{**line, "Risk reducing": "igen"}], ";"))
    pick_file(seat, window.upload, path)
    seat.until(lambda: lines(window) == [("Own", AUG, "Yes", "+3")])


def test_a_trader_who_has_joined_sees_and_saves_only_their_own_day(seat, tmp_path):
    seat.send("alfa1", order("buy", 3, "70.10"))
    served = seat.run(Loopback.start(seat.shell.exchange))
    remote = seat.run(served.connect("alfa2"))
    desk = Desk(remote, remote, seat.shell.data_folder)
    DayWindow.open_once(seat.window, desk)
    window = seat.shown(DayWindow)
    seat.until(lambda: window.list.count() and window.preview.view.texts())
    assert (window.whose.currentText(), window.whose.isEnabled()) == ("ALFA", False)
    august = next(each for each in window.preview.view.texts() if each["Contract"] == AUG)
    assert august["Last trade\nprice\n(EUR/MWh)"] == "70.10"
    window.list.setCurrentRow(9)
    seat.until(
        lambda: [each.get("Event") for each in window.preview.view.texts()] == ["NEWO", "FILL"]
    )
    export(window.preview.view.contents(selected_only=False), tmp_path / "wide.xlsx")
    assert openpyxl.load_workbook(tmp_path / "wide.xlsx").active["AI2"].value == "speculative"
    (tmp_path / "taken").write_text("")
    window.save_into(tmp_path / "taken")
    seat.until(lambda: "Cannot write" in window.failure.text())
    pick_file(seat, window.save_all, tmp_path / "out")
    seat.until(lambda: window.state.text() == "Saved 15 files in out.")
    assert (tmp_path / "out" / "2021-07-19_remit_ALFA.xml").read_bytes().count(
        b"<TradeReport>"
    ) == 1
    seat.run(desk.close())
    seat.run(served.session.close())


def test_the_operator_finds_a_pattern_sets_a_limit_and_orders_a_reduction(seat):
    large = seat.send("alfa1", order("sell", 40, "70.50")).order.id
    seat.send("alfa1", order("buy", 3, "70.10"))
    seat.send("alfa1", hudex.CancelOrder(order_id=large))
    window = opened(seat, "Post-trade controls", ControlsWindow)
    seat.until(lambda: window.alerts.view.texts() and window.limits.records)
    assert columns(window.alerts.view.texts(), "Pattern", "Member") == [
        ("Large order pulled", "ALFA")
    ]
    window.tabs.setCurrentIndex(2)
    assert not window.reduce.isEnabled()
    fill_in(seat, window.change, {"Limit MWh": "2000"})
    seat.until(window.reduce.isEnabled)
    assert window.limits.records[0].limit == Decimal(2000)
    seat.press(window.reduce)
    seat.until(lambda: seat.market.notices[-1].kind == "reduction_ordered")
    form = opened(seat, "Members' reporting details", Form)
    seat.type(form.fields["LEI"], LEI.lower())
    form.fields["Purpose of positions"].setCurrentText("Hedging")
    seat.press(form.send_button)
    seat.until(lambda: not seat.open_windows(Form))
    (report,) = seat.send("alfa1", hudex.DescribeReporting()).reporting.reports
    assert (report.day, report.entity) == (date(2021, 7, 19), LEI)
    assert report.lines[0].risk_reducing


def test_a_member_registers_a_code_that_its_orders_use_and_removes_it_again(seat):
    seat.send("alfa1", order("buy", 3, "70.10", client_id="C1"))
    window = opened(seat, "Clients and decision makers", RegisterWindow)

    def listed():
        return columns(window.table.texts(), "Short code", "Stands for", "Identifier")

    seat.until(listed)
    assert listed() == [("ALFA1", "Not registered", ""), ("C1", "Not registered", "")]
    assert not window.remove.isEnabled()
    window.table.selectRow(1)
    form = fill_in(
        seat, window.change, {"First names": "Eva", "Surname": "<b>", "ACER code": "a0000001b.hu"}
    )
    seat.until(lambda: "date of birth" in form.refusal.text())
    seat.type(form.fields["Born"], "1990. 1. 1.")
    seat.press(form.send_button)
    seat.until(lambda: "begins with a letter" in form.refusal.text())
    assert form.focusWidget() is form.fields["Surname"]
    seat.type(form.fields["Surname"], "Kiss")
    seat.press(form.send_button)
    seat.until(lambda: listed()[1] == ("C1", "Kiss, Eva", "HU19900101EVA##KISS#"))
    form = fill_in(seat, window.add, {"Short code": "C1"})
    seat.until(lambda: "already" in form.refusal.text())
    seat.type(form.fields["Short code"], "FIRM")
    form.fields["Stands for"].setCurrentIndex(1)
    seat.type(form.fields["LEI"], LEI.lower())
    seat.press(form.send_button)
    seat.until(lambda: ("FIRM", "A company", LEI) in listed())
    window.table.selectRow(1)
    seat.press(window.remove)
    seat.shown(Message).accept()
    seat.until(lambda: listed()[1] == ("C1", "Not registered", ""))


def test_a_key_is_added_from_its_file_or_pasted_and_a_private_one_is_refused(seat, tmp_path):
    key, path = Ed25519PrivateKey.generate(), tmp_path / "id"
    path.write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
    line = key.public_key().public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH).decode()
    window = opened(seat, "SFTP keys", KeysWindow)
    pick_file(seat, window.add, path)
    seat.until(lambda: "private key" in window.failure.text())
    path.write_text(line + " nightly", "utf-16")
    pick_file(seat, window.add, path)
    seat.until(lambda: columns(window.table.texts(), "Comment") == [("nightly",)])
    seat.until(lambda: window.user.findText("beta1") > 0)
    window.user.setCurrentText("beta1")
    seat.press(window.paste)
    form = seat.shown(Form)
    form.fields["Public key"].setPlainText(line + " pasted")
    seat.press(form.send_button)
    seat.until(lambda: columns(window.table.texts(), "Comment") == [("pasted",)])
    seat.press(window.remove)
    seat.shown(Message).accept()
    seat.until(lambda: not window.table.records)
    assert len(seat.send("operator", hudex.ChangeSftpKeys(user="alfa1")).sftp_keys) == 1


def test_the_public_sees_the_daily_report_and_a_back_office_only_reads(seat):
    drafted(seat).reject()
    seat.send("operator", hudex.SaveUser(user=hudex.User("books", "ALFA", "back_office")))
    served = seat.run(Loopback.start(seat.shell.exchange))
    logins = served.session.remote().connect("public", ""), served.connect("books")
    public, books = (Desk(each, each, seat.shell.data_folder) for each in map(seat.run, logins))
    DayWindow.open_once(seat.window, public)
    day = seat.shown(DayWindow)
    seat.until(lambda: "after the close" in day.failure.text())
    day.day.setDate(day.day.date().addDays(-1))
    seat.until(lambda: day.list.count() == 4 and day.preview.view.texts())
    PositionWindow.open_once(seat.window, books)
    window = seat.shown(PositionWindow)
    seat.until(lambda: window.lines.records)
    buttons = window.save, window.upload, window.change, window.add
    assert [each.isEnabled() for each in buttons] == [True, False, False, False]
    for each in (public, books):
        seat.run(each.close())
    seat.run(served.session.close())
