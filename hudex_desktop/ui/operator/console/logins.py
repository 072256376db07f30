"""The console's page for who may join a session: logins, passwords, and backups."""

from __future__ import annotations

from collections.abc import Sequence

from qtpy.QtWidgets import QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.hosting import enrolment
from hudex_desktop.hosting.funding import give_starting_sums
from hudex_desktop.i18n import N_, tr, translate
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import CommandDialog
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.desk.words import translated
from hudex_desktop.ui.operator.console.members import presence
from hudex_desktop.ui.operator.console.slips import save_slips
from hudex_desktop.ui.widgets.basics import button, footer, label, row, stack
from hudex_desktop.ui.widgets.dialogs import Dialog, Message, labelled
from hudex_desktop.ui.widgets.fields import TypingError, choice
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import ask

_ROLES = {"trader": N_("Trader"), "back_office": N_("Back office"), "vendor": N_("Data vendor")}
_LOGINS = (
    Column("Account name", "x" * 24, lambda each: each.user.name),
    Column("Member", "X" * 20, lambda each: each.user.member),
    Column("Role", "x" * 16, lambda each: tr(_ROLES[each.user.role])),
    Column("State", "x" * 14, presence),
)
_PASSWORDS = (
    Column("Account name", "x" * 22, lambda each: each.user),
    Column("Member", "X" * 20, lambda each: each.member),
    Column("Password", "mmmm-mmmm-mmmm", lambda each: each.password),
    Column("Note", "x" * 50, lambda each: translate(each.problem) or each.name),
)
_PLANNED = (
    Column("Name in the list", "x" * 24, lambda each: each.name),
    Column("Account name", "x" * 22, lambda each: each.user),
    Column("Member", "X" * 20, lambda each: each.member or tr(_ROLES[each.role])),
)
_LEFT_OUT = (
    Column("Left out", "x" * 24, lambda each: each.name or each.user),
    Column("Reason", "x" * 80, lambda each: translate(each.problem)),
)


class ClassListPreview(Dialog):
    def __init__(self, parent: QWidget, name: str, people: Sequence[enrolment.Enrolled]) -> None:
        super().__init__(parent, tr("Import {name}", name=name))
        self.table = Table(tr("Logins"), tr("Nobody in this list gets a new login."), _PLANNED)
        self.left_out = Table(tr("Left out"), "", _LEFT_OUT)
        self.table.show_records(each for each in people if not each.problem)
        self.left_out.show_records(each for each in people if each.problem)
        count, others = len(self.table.records), len(self.left_out.records)
        text = tr("New logins: {count}. Rows left out: {others}.", count=count, others=others)
        self.import_button = button(tr("Make the logins"), self.accept, default=True)
        self.import_button.setEnabled(count > 0)
        buttons = row(None, self.import_button, button(tr("Close"), self.reject))
        self.arrange(label(text), self.table, self.left_out, buttons, resizable=True)
        self.left_out.setVisible(others > 0)
        self.resize(920, 520)


class PasswordsDialog(Dialog):
    def __init__(
        self, parent: QWidget | None, desk: Desk, people: Sequence[enrolment.Enrolled] = ()
    ) -> None:
        super().__init__(parent, tr("New passwords"))
        self.table = Table(tr("Passwords"), tr("Making the logins…"), _PASSWORDS)
        self.table.show_records(people)
        text = tr("They are shown this once. Print slips to hand out, or save the list.")
        self.close_button = button(tr("Close"), self.reject)
        self.slips = button(tr("Slips to &print…"), lambda: desk.tasks.start(self._save_slips()))
        save = button(tr("&Save the list…"), self.table.export)
        buttons = row(self.slips, save, None, self.close_button)
        self.arrange(label(text, wrap=True), self.table, buttons, resizable=True)
        self.resize(920, 360)

    def set_busy(self, is_busy: bool) -> None:
        self.close_button.setEnabled(not is_busy)
        self.slips.setEnabled(not is_busy and any(each.password for each in self.table.records))

    async def _save_slips(self) -> None:
        await save_slips(self, [each for each in self.table.records if each.password])

    def reject(self) -> None:
        # Passwords that are still being made would never be seen.
        if self.close_button.isEnabled():
            super().reject()


class NewLogin(CommandDialog):
    def __init__(self, parent: QWidget, desk: Desk, members: Sequence[str]) -> None:
        super().__init__(parent, desk, tr("New login"), tr("Add"))
        self.account, self.role = QLineEdit(), choice(translated(_ROLES))
        self.member = choice({"": tr("A new one, of this name"), **{m: m for m in members}})
        self.role.currentIndexChanged.connect(
            lambda *_: self.member.setEnabled(self.role.currentData() != "vendor")
        )
        fields = {tr("Account name"): self.account, tr("Role"): self.role}
        text = tr(
            "A back office reads its member's records, and changes nothing. A data vendor sees"
            " live prices, and can only watch."
        )
        self.arrange(
            self.paragraph(text, "faint"),
            labelled({**fields, tr("Member"): self.member}),
            self.refusal,
            row(None, self.send_button, self.close_button),
        )

    async def deliver(self) -> hudex.Reply:
        name, member = self.account.text().strip(), self.member.currentData()
        person = enrolment.Newcomer(name, member, role=self.role.currentData())
        (made,) = [each async for each in enrolment.enrol(self.desk.operator, [person])]
        if made.problem:
            raise TypingError(self.account, made.problem)
        if not member:
            await give_starting_sums(self.desk.operator, [made.member])
        PasswordsDialog(self.parentWidget(), self.desk, [made]).present()
        return hudex.Reply(status="ok")


async def import_class_list(parent: QWidget, desk: Desk) -> None:
    kinds = tr("Class lists") + " (*.xlsx *.csv *.txt *.tsv)"
    if path := await choose_file(parent, tr("Choose a class list"), kinds):
        try:
            people = await enrolment.load_class_list(path)
        except hudex.BadFileError as error:
            Message(parent, tr("Nothing was imported"), translate(error)).present()
        else:
            planned = await enrolment.preview(desk.operator, people)
            if await ask(ClassListPreview(parent, path.name, planned)):
                await _enrol(parent, desk, [each for each in people if not each.problem])


async def renew_passwords(parent: QWidget, desk: Desk, users: Sequence[hudex.User]) -> None:
    classwork = (await desk.operator.send(hudex.DescribeClasswork())).classwork
    names = {each.user: each.name for each in classwork.learners} if classwork else {}
    people = [
        enrolment.Newcomer(
            each.name, each.member, enrolment.new_password(), each.role, names.get(each.name, "")
        )
        for each in users
    ]
    await _enrol(parent, desk, people, readmits=False)


async def _enrol(
    parent: QWidget, desk: Desk, people: Sequence[enrolment.Newcomer], *, readmits: bool = True
) -> None:
    dialog, made = PasswordsDialog(parent, desk), []
    dialog.set_busy(True)
    dialog.present()
    try:
        async for each in enrolment.enrol(desk.operator, people, readmits=readmits):
            made.append(each)
            dialog.table.show_records(made)
        if readmits:
            await give_starting_sums(desk.operator, (e.member for e in made if not e.problem))
    finally:
        dialog.set_busy(False)


class LoginsPage(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeMembers(), hudex.Throttle, hudex.Clock)
        self._members: list[str] = []
        self.table = Table(tr("Logins"), "", _LOGINS, lambda each: each.user.name)
        start = desk.tasks.start
        self.buttons = {
            "new": button(tr("New…"), lambda: NewLogin(self, desk, self._members).present()),
            "import": button(
                tr("Import a class list…"), lambda: start(import_class_list(self, desk))
            ),
            "password": button(tr("New password"), lambda: start(self._renew())),
            "remove": button(tr("Deregister…"), lambda: start(self._deregister())),
        }
        self.back_up = button(tr("Back up the exchange"), lambda: start(self._back_up()))
        stack(self, self.table, footer(*self.buttons.values(), None, self.back_up))

    def show_reply(self, reply: hudex.Reply) -> None:
        self._members = [each.member.name for each in reply.members if not each.member.simulated]
        self.table.show_records(enrolment.people_in(reply))
        self.table.select_first()

    async def _renew(self) -> None:
        await renew_passwords(self, self.desk, [each.user for each in self.table.selected()])

    async def _deregister(self) -> None:
        users = [each.user for each in self.table.selected()]
        text = tr(
            "{names}: logged out at once, and unable to log in again.",
            names=", ".join(each.name for each in users),
        )
        if users and await ask(Message(self, tr("Deregister?"), text, tr("Deregister"))):
            for user in users:
                await self._send(enrolment.deregistration(user))

    async def _back_up(self) -> None:
        if (reply := await self._send(hudex.BackUp())).ok:
            text = tr("The copy is on the host's computer: {path}", path=reply.saved_as)
            Message(self, tr("Backed up"), text).present()

    async def _send(self, command: hudex.Command) -> hudex.Reply:
        reply = await self.desk.operator.send(command)
        if not reply.ok:
            Message(self, tr("Refused"), explained(reply.problems)).present()
        return reply
