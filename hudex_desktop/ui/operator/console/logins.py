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
    def __init__(self, parent: QWidget | None, people: Sequence[enrolment.Enrolled] = ()) -> None:
        super().__init__(parent, tr("New passwords"))
        self.table = Table(tr("Passwords"), tr("Making the logins…"), _PASSWORDS)
        self.table.show_records(people)
        text = tr("They are shown this once. Hand them out, or save the list.")
        self.close_button = button(tr("Close"), self.reject)
        buttons = row(button(tr("&Save the list…"), self.table.export), None, self.close_button)
        self.arrange(label(text, wrap=True), self.table, buttons, resizable=True)
        self.resize(920, 360)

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
        PasswordsDialog(self.parentWidget(), [made]).present()
        return hudex.Reply(status="ok")


class LoginsPage(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeMembers(), hudex.Throttle, hudex.Clock)
        self._members: list[str] = []
        self.table = Table(tr("Logins"), "", _LOGINS, lambda each: each.user.name)
        start = desk.tasks.start
        self.buttons = {
            "new": button(tr("New…"), lambda: NewLogin(self, desk, self._members).present()),
            "import": button(tr("Import a class list…"), lambda: start(self._import())),
            "password": button(tr("New password"), lambda: start(self._renew())),
            "remove": button(tr("Deregister…"), lambda: start(self._deregister())),
        }
        self.back_up = button(tr("Back up the exchange"), lambda: start(self._back_up()))
        stack(self, self.table, footer(*self.buttons.values(), None, self.back_up))

    def show_reply(self, reply: hudex.Reply) -> None:
        self._members = [each.member.name for each in reply.members if not each.member.simulated]
        self.table.show_records(enrolment.people_in(reply))
        self.table.select_first()

    async def enrol(self, people: Sequence[enrolment.Newcomer], *, readmits: bool = True) -> None:
        dialog, made = PasswordsDialog(self), []
        dialog.close_button.setEnabled(False)
        dialog.present()
        try:
            async for each in enrolment.enrol(self.desk.operator, people, readmits=readmits):
                made.append(each)
                dialog.table.show_records(made)
            if readmits:
                await give_starting_sums(
                    self.desk.operator, (e.member for e in made if not e.problem)
                )
        finally:
            dialog.close_button.setEnabled(True)

    async def _import(self) -> None:
        kinds = tr("Class lists") + " (*.xlsx *.csv *.txt *.tsv)"
        if path := await choose_file(self, tr("Choose a class list"), kinds):
            try:
                people = await enrolment.load_class_list(path)
            except hudex.BadFileError as error:
                Message(self, tr("Nothing was imported"), translate(error)).present()
            else:
                planned = await enrolment.preview(self.desk.operator, people)
                if await ask(ClassListPreview(self, path.name, planned)):
                    await self.enrol([each for each in people if not each.problem])

    async def _renew(self) -> None:
        await self.enrol(
            [
                enrolment.Newcomer(user.name, user.member, enrolment.new_password(), user.role)
                for user in (each.user for each in self.table.selected())
            ],
            readmits=False,
        )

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
