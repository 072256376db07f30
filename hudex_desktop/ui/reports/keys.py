"""The public keys with which a user's scheduled jobs log in to SFTP."""

from __future__ import annotations

from qtpy.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.hosting.enrolment import everyone
from hudex_desktop.hosting.keys import public_key_line, read_key_file
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.reports.window import ReportWindow, carry_out
from hudex_desktop.ui.widgets.basics import button, label, row, say
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.fields import TypingError
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import ask


class KeysWindow(ReportWindow):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, desk, tr("SFTP keys"))
        self._client = desk.operator if desk.operates else desk.trader
        self.user = QComboBox()
        self.user.setAccessibleName(tr("User"))
        self.user.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.user.addItem(desk.market.identity.user)
        self.user.setEnabled(desk.operates)
        columns = (
            Column("Fingerprint", "X" * 52, lambda each: each.fingerprint),
            Column("Kind", "x" * 22, lambda each: each.kind),
            Column("Comment", "x" * 30, lambda each: each.comment),
        )
        self.table = Table(tr("SFTP keys"), tr("No keys yet"), columns, lambda e: e.fingerprint)
        self.add = button(tr("Add from a file…"), lambda: self.tasks.start(self._choose()))
        self.paste = button(tr("Paste a key…"), lambda: self.tasks.start(self._paste()))
        self.remove = button(tr("Remove…"), lambda: self.tasks.start(self._remove()))
        self.table.needed_by(self.remove)
        text = tr(
            "With a key, a scheduled job logs in to SFTP without a password. Make a key pair with"
            " PuTTYgen or ssh-keygen, and add its public half here."
        )
        closing = button(tr("Close"), self.reject)
        self.arrange(
            label(text, "faint", wrap=True),
            row(label(tr("User")), self.user, None),
            self.table,
            self.failure,
            row(self.add, self.paste, self.remove, self.progress, self.state, None, closing),
            resizable=True,
        )
        self.resize(920, 360)
        self.user.currentIndexChanged.connect(lambda *_: self._send())
        self._send()
        if desk.operates:
            self.tasks.start(self._list_users())

    async def _list_users(self) -> None:
        names = {e.user.name for e in await everyone(self._client) if e.user.registered}
        names.add(self._client.market.identity.user)
        self.user.addItems(sorted(names - {self.user.currentText()}))

    def _send(self, add: str = "", remove: str = "") -> None:
        command = hudex.ChangeSftpKeys(user=self.user.currentText(), add=add, remove=remove)

        async def send() -> None:
            self.table.show_records((await carry_out(self._client, command)).sftp_keys)
            self.table.select_first()

        if not (add or remove):
            self.table.show_records(())
        self.work("", send)

    async def _choose(self) -> None:
        kinds = tr("Public keys") + " (*.pub *.pem *.txt)"
        if path := await choose_file(self, tr("Add a public key"), kinds):
            try:
                self._send(add=read_key_file(path))
            except hudex.BadFileError as error:
                say(self.failure, translate(error))

    async def _paste(self) -> None:
        box = QPlainTextEdit()
        box.setTabChangesFocus(True)

        def compose() -> hudex.Command:
            try:
                line = public_key_line(box.toPlainText())
            except hudex.BadFileError as error:
                raise TypingError(box, translate(error)) from None
            return hudex.ChangeSftpKeys(user=self.user.currentText(), add=line)

        text = tr("It usually begins with ssh-ed25519 or ssh-rsa.")
        texts = tr("Add a public key"), text, tr("Save")
        await ask(Form(self, self.desk, texts, {tr("Public key"): box}, compose, self._client))
        self._send()

    async def _remove(self) -> None:
        key = self.table.selected()[0]
        text = tr("A job that uses this key will no longer be able to log in.")
        if await ask(Message(self, tr("Remove the key"), text, tr("Remove"))):
            self._send(remove=key.fingerprint)
