"""The Class tab: who is in the class, how they join, and their gradebook."""

from __future__ import annotations

from qtpy.QtWidgets import QLineEdit

from hudex_desktop import client as hudex
from hudex_desktop.hosting.enrolment import everyone
from hudex_desktop.i18n import tr
from hudex_desktop.ui.course.gradebook import save_gradebook
from hudex_desktop.ui.course.page import CoursePage
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.operator.console.logins import import_class_list, renew_passwords
from hudex_desktop.ui.operator.console.slips import save_join_file
from hudex_desktop.ui.sessions.feature import show_hosting
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import button, footer, label, stack
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.fields import choice
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import ask

_COLUMNS = (
    Column("Name", "x" * 32, lambda each: each.name),
    Column("Account name", "x" * 24, lambda each: each.user),
    Column("Member", "X" * 20, lambda each: each.member),
    Column("State", "x" * 16, lambda each: tr("Logged in") if each.logged_in else ""),
)


class LearnersPage(CoursePage):
    def __init__(self, shell: Shell, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeClasswork())
        self._shell, start = shell, desk.tasks.start
        empty = tr("Import a class list: a spreadsheet with a column that is headed Name.")
        self.table = Table(tr("Class"), empty, _COLUMNS, lambda each: each.user)
        self.state = label(tone="strong")
        self.host = button(tr("Host a session…"), lambda: show_hosting(shell))
        self.join_file = button(tr("Save the join file…"), lambda: start(save_join_file(self)))
        self.enrol = button(
            tr("Import a class list…"), lambda: start(import_class_list(self, desk))
        )
        self.rename = button(tr("Real name…"), lambda: start(self._rename()))
        self.slips = button(tr("New passwords and slips…"), lambda: start(self._renew()))
        self.gradebook = button(
            tr("Export the gradebook…"), lambda: start(save_gradebook(self, desk.operator))
        )
        self.table.needed_by(self.slips)
        self.table.doubleClicked.connect(lambda *_: self.rename.click())
        stack(
            self,
            footer(self.state, None, self.host, self.join_file),
            self.table,
            footer(self.enrol, self.rename, self.slips, None, self.gradebook),
        )
        self.host.setVisible(shell.exchange is not None)

    def show_reply(self, reply: hudex.Reply) -> None:
        learners = reply.classwork.learners if reply.classwork else ()
        self.table.show_records(learners)
        if invitation := self._shell.invitation:
            text = tr(
                "Server {server}, port {port}. Logged in: {count} of {all}.",
                server=invitation.server,
                port=invitation.port,
                count=sum(each.logged_in for each in learners),
                all=len(learners),
            )
        else:
            text = tr("Nobody can join until you host a session.")
        self.state.setText(text)

    async def _rename(self) -> None:
        names = {each.user: each.name for each in self.table.records}
        users = [each.user for each in await everyone(self.desk.operator)]
        chosen = next((each.user for each in self.table.selected()), "")
        account = choice([each.name for each in users if each.role == "trader"], chosen)
        name = QLineEdit(names.get(account.currentData(), ""))
        account.activated.connect(lambda *_: name.setText(names.get(account.currentData(), "")))
        text = tr("Only you and that learner see it. A trader who is given one joins the class.")
        form = Form(
            self,
            self.desk,
            (tr("Real name"), text, tr("Save")),
            {tr("Account name"): account, tr("Name"): name},
            lambda: hudex.NameLearner(user=account.currentData() or "", name=name.text()),
        )
        name.selectAll()
        name.setFocus()
        form.present()

    async def _renew(self) -> None:
        chosen = {each.user: each for each in self.table.selected()}
        text = tr(
            "The exchange does not keep passwords in a readable form, so a new slip needs a new"
            " password. The old one stops working. Learners chosen: {count}.",
            count=len(chosen),
        )
        if await ask(Message(self, tr("Make new passwords?"), text, tr("Make them"))):
            users = [e.user for e in await everyone(self.desk.operator) if e.user.name in chosen]
            await renew_passwords(self, self.desk, users)
