"""FIX from the window: hosting it, its log, and the tests that are taken from elsewhere."""

import socket
import ssl

from hudex_desktop.conformance import run as runs
from hudex_desktop.conformance.cases import CASES
from hudex_desktop.ui.conformance import testing
from hudex_desktop.ui.conformance.checklist import Checklist
from hudex_desktop.ui.conformance.joined import JoinedStrip
from hudex_desktop.ui.conformance.questionnaire import QuestionnaireDialog
from hudex_desktop.ui.sessions.fix_log import FixLogDialog
from hudex_desktop.ui.sessions.hosting import HostDialog
from hudex_desktop.ui.sessions.joining import JoinDialog
from hudex_desktop.ui.widgets.dialogs import Message
from tests.fix.plain import Member
from tests.ui.test_sessions import ask_to_join, guest  # noqa: F401


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


async def folders(port, password):
    import asyncssh

    alone = {"config": None, "known_hosts": None, "client_keys": None, "agent_path": None}
    async with asyncssh.connect(
        "127.0.0.1", port, username="beta1", password=password, **alone
    ) as ssh:
        return sorted({*await (await ssh.start_sftp_client()).listdir()} - {".", ".."})


def test_a_host_takes_fix_and_sftp_and_its_log_says_why_a_message_was_refused(seat):
    seat.choose(seat.shell.menus["file"], "Host")
    host = seat.shown(HostDialog)
    host.fix.click()
    host.sftp.click()
    host.port.setValue(free_port())
    host.fix_port.setValue(free_port())
    host.sftp_port.setValue(host.fix_port.value())
    seat.press(host.start)
    seat.until(lambda: "Cannot listen" in host.refusal.text() and host.start.isEnabled())
    assert seat.shell.session is None
    host.sftp_port.setValue(free_port())
    seat.press(host.start)
    seat.until(host.shown_sftp_port.isVisible)
    password = seat.run(seat.shell.session.issue_password("beta1"))
    assert seat.run(folders(int(host.shown_sftp_port.text()), password)) == ["BETA", "public"]
    context = ssl.create_default_context(cafile=host.fix_certificate.text())
    context.verify_flags = ssl.VERIFY_DEFAULT
    member = Member("gamma1", seat.run(seat.shell.session.issue_password("gamma1")))
    seat.run(member.log_on(int(host.shown_fix_port.text()), context=context))
    seat.run(member.order("<b>a", 1, 1, "70.10"))
    seat.run(member.order("b", 1, 1, "99"))
    assert seat.market.trades[-1].quantity == 1
    seat.press(host.messages)
    log = seat.shown(FixLogDialog)
    rows = log.messages.texts()
    log.messages.selectRow([row["Message"] for row in rows].index("NewOrderSingle"))
    assert {"Tag": "54", "Field": "Side", "Value": "1", "Meaning": "BUY"} in log.fields.texts()
    assert "99.00" in log.cause.text()
    member.cut()


def begin(seat, monkeypatch, subject, case):
    listening = testing.Listening
    monkeypatch.setattr(testing, "Listening", lambda port=0: listening(port=0))
    monkeypatch.setattr(testing, "FIX_PORT", 0)
    seat.choose(seat.shell.menus["training"], "Acceptance")
    dialog = seat.shown(QuestionnaireDialog)
    dialog.subject.setCurrentIndex(dialog.subject.findData(subject))
    dialog.plain.setChecked(True)
    for box in (dialog.member, dialog.system, dialog.version, dialog.lei):
        seat.type(box, "x")
    seat.press(dialog.start)
    assert "LEI is wrong" in dialog.refusal.text()
    dialog.lei.clear()
    seat.press(dialog.start)
    checklist = seat.shown(Checklist)
    checklist.table.selectRow(checklist.table.records.index(CASES[case]))
    seat.press(checklist.run_chosen)
    return checklist, checklist.referee


def test_over_fix_a_person_reads_the_checklist_and_types_the_answer(bare_seat, monkeypatch):
    seat = bare_seat
    checklist, referee = begin(seat, monkeypatch, "fix", "iceberg")
    strip, login = checklist.strip, referee.bench.login
    assert "Waiting for your system" in strip.text.text()
    member = Member(login.user, login.password)
    seat.run(member.log_on(login.port))
    seat.until(lambda: "In FIX: 111=5" in strip.text.text())
    facts = strip.task.facts
    seat.run(
        member.order("mine", 1, facts["quantity"], facts["price"], f"55={facts['contract']}|111=5")
    )
    seat.until(strip.typed.isVisible)
    assert "Its ClOrdID: mine" in strip.text.text()
    seat.run(member.rest())
    seat.type(strip.typed, [each[151] for each in member.heard if 151 in each][-1])
    seat.enter(strip.typed)
    seat.until(checklist.run_all.isEnabled)
    assert runs.load(referee.path).results["iceberg"].passed
    assert strip.text.text() == "Passed."
    member.cut()
    checklist.reject()
    seat.until(lambda: not seat.shell.tasks)

    seat.choose(seat.shell.menus["training"], "Acceptance")
    dialog = seat.shown(QuestionnaireDialog)
    dialog.runs.setCurrentIndex(1)
    assert (dialog.subject.currentData(), dialog.member.isEnabled()) == ("fix", False)
    seat.press(dialog.start)
    assert "its version" in dialog.refusal.text()
    seat.type(dialog.version, "2")
    seat.press(dialog.start)
    assert seat.shown(Checklist).referee.run.questionnaire.version == "2"


def test_a_person_takes_the_test_from_a_joined_desktop(bare_seat, guest, monkeypatch):  # noqa: F811
    checklist, referee = begin(bare_seat, monkeypatch, "joined", "logon")
    login = referee.bench.login
    ask_to_join(guest, login.port, login.user, login.password)
    guest.shown(Message).accept()

    def strip_with(control):
        guest.until(
            lambda: guest.screen and getattr(guest.screen.part(JoinedStrip), control).isVisible()
        )
        return guest.screen.part(JoinedStrip)

    def type_password():
        dialog = guest.shown(JoinDialog)
        guest.type(dialog.password, login.password)
        guest.press(dialog.join)
        return dialog

    def answer(text=None):
        strip = strip_with("typed")
        contract = strip.task.facts["contract"]
        guest.type(strip.typed, text or guest.text(contract, "Bid"))
        guest.press(strip.answer)
        bare_seat.until(checklist.run_all.isEnabled)
        return strip

    guest.press(strip_with("log_on").log_on)
    type_password()
    answer()
    assert referee.run.results["logon"].passed

    checklist.play([CASES["second-logon"]])
    guest.press(strip_with("twice").twice)
    dialog = type_password()
    guest.until(lambda: "already logged in" in dialog.refusal.text() and dialog.join.isEnabled())
    guest.press(dialog.leave)
    strip = answer("1")
    guest.until(lambda: 'Seen: The answer "1"' in strip.text.text())
