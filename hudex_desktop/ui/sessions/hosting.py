"""File > Host a session: opens the exchange on this desktop to other computers."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qtpy.QtCore import Qt, QTimer
from qtpy.QtWidgets import QCheckBox, QFormLayout, QSpinBox, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.hosting.join_file import in_lines
from hudex_desktop.hosting.session import (
    EVERYWHERE,
    FIX_PORT,
    PUBLIC_CERTIFICATE,
    SFTP_PORT,
    Listening,
)
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.operator.console.slips import save_join_file
from hudex_desktop.ui.operator.feature import show_console
from hudex_desktop.ui.sessions.fix_log import FixLogDialog
from hudex_desktop.ui.sessions.parts import HIGHEST_PORT, whole_box
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import button, label, row, say, tick
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.file_dialogs import choose_file

_REFRESH_MILLISECONDS = 500
_MOST_NAMED = 40


def _service(title: str, usual_port: int) -> tuple[QCheckBox, QSpinBox]:
    is_on, port = tick(title, False), whole_box(HIGHEST_PORT, usual_port)
    port.setAccessibleName(title.replace("&", ""))
    port.setEnabled(False)
    is_on.toggled.connect(port.setEnabled)
    return is_on, port


class HostDialog(Dialog):
    """The settings until it hosts, and from then on how to join. Closing it stops nothing."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.window, tr("Host a session"))
        self._shell, self._start = shell, shell.tasks.start
        self._certificate: Path | None = None
        self._settings, self._facts = self._settings_page(), self._facts_page()
        self.refusal = self.paragraph(tone="refusal")
        self.start = button(tr("Start hosting"), lambda: self._start(self._host()), default=True)
        self.stop = button(tr("&Stop hosting"), lambda: self._start(self._stop()))
        self.logins = button(tr("&Logins…"), partial(show_console, shell, "logins"))
        self.join_file = button(tr("&Join file…"), lambda: self._start(save_join_file(self)))
        self.messages = button(tr("FIX &messages…"), self._show_messages)
        hint = tr(
            "Others choose File > Join a session, and trade on the exchange that is open here. You"
            " stay its operator. Each of them needs a login."
        )
        buttons = row(
            self.logins,
            self.join_file,
            self.messages,
            None,
            self.start,
            self.stop,
            button(tr("Close"), self.reject),
        )
        self.arrange(
            self.paragraph(hint, "faint"), self._settings, self._facts, self.refusal, buttons
        )
        timer = QTimer(self)
        timer.timeout.connect(self._refresh)
        timer.start(_REFRESH_MILLISECONDS)
        self._refresh()

    def _settings_page(self) -> QWidget:
        self.everywhere = tick(tr("Let other computers join, and not only this one"), False)
        self.port = whole_box(HIGHEST_PORT, Listening().port)
        self.fix, self.fix_port = _service(tr("Take &FIX 4.4 too, on port"), FIX_PORT)
        self.sftp, self.sftp_port = _service(tr("Serve &reports over SFTP, on port"), SFTP_PORT)
        self._certificate_name = label(tr("made by this program"))
        own = button(tr("The site's &own…"), lambda: self._start(self._choose_certificate()))
        page = QWidget()
        form = QFormLayout(page)
        form.addRow(self.everywhere)
        form.addRow(tr("Port"), self.port)
        form.addRow(self.fix, self.fix_port)
        form.addRow(self.sftp, self.sftp_port)
        form.addRow(tr("Certificate"), row(self._certificate_name, None, own))
        return page

    def _facts_page(self) -> QWidget:
        self.server, self.shown_port = label(tone="strong"), label(tone="strong")
        self.fingerprint, self.guests = label(), label(wrap=True)
        self.addresses = label(tone="strong", wrap=True)
        self.shown_fix_port, self.fix_certificate = label(tone="strong"), label(wrap=True)
        self.shown_sftp_port, self.sftp_keys = label(tone="strong"), label()
        page = QWidget()
        self._form = form = QFormLayout(page)
        for title, fact in {
            tr("Server"): self.server,
            tr("Or its address"): self.addresses,
            tr("Port"): self.shown_port,
            tr("Fingerprint"): self.fingerprint,
            tr("FIX port"): self.shown_fix_port,
            tr("FIX certificate"): self.fix_certificate,
            tr("SFTP port"): self.shown_sftp_port,
            tr("SFTP host keys"): self.sftp_keys,
            tr("Logged in"): self.guests,
        }.items():
            fact.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            form.addRow(title, fact)
        return page

    def _refresh(self) -> None:
        session = self._shell.session
        for each in (self._settings, self.start):
            each.setVisible(session is None)
        for each in (self._facts, self.join_file, self.stop):
            each.setVisible(session is not None)
        self.messages.setVisible(bool(session and session.fix))
        if session:
            users = session.users
            self.server.setText(session.server_name)
            file, sftp = self._shell.data_folder.root / PUBLIC_CERTIFICATE, session.sftp
            for fact, text in {
                self.addresses: ", ".join(session.addresses),
                self.shown_fix_port: str(session.fix.port) if session.fix else "",
                self.fix_certificate: str(file) if session.fix else "",
                self.shown_sftp_port: str(sftp.port) if sftp else "",
                self.sftp_keys: f"{sftp.fingerprint}\n{sftp.ecdsa_fingerprint}" if sftp else "",
            }.items():
                say(fact, text)
                self._form.labelForField(fact).setVisible(bool(text))
            self.shown_port.setText(str(session.port))
            self.fingerprint.setText(in_lines(session.fingerprint))
            more = ["…"] if len(users) > _MOST_NAMED else []
            self.guests.setText(", ".join(users[:_MOST_NAMED] + more) or tr("nobody yet"))

    def _show_messages(self) -> None:
        if (session := self._shell.session) and session.fix:
            FixLogDialog(self._shell.window, session.fix.log).present()

    async def _choose_certificate(self) -> None:
        kinds = tr("A certificate with its key") + " (*.pem)"
        if path := await choose_file(self, tr("Certificate"), kinds):
            self._certificate = path
            self._certificate_name.setText(path.name[:40])

    async def _host(self) -> None:
        where = Listening(port=self.port.value(), certificate=self._certificate)
        if self.everywhere.isChecked():
            where = where._replace(address=EVERYWHERE)
        if self.fix.isChecked():
            where = where._replace(fix_port=self.fix_port.value())
        say(self.refusal, "")
        self.start.setEnabled(False)
        try:
            await self._shell.host(where)
            if (session := self._shell.session) and self.sftp.isChecked():
                await session.serve_sftp(self._shell.data_folder.root, self.sftp_port.value())
        except hudex.HudexError as error:
            await self._shell.stop_hosting()
            say(self.refusal, translate(error))
        self.start.setEnabled(True)
        self._refresh()

    async def _stop(self) -> None:
        if await self._shell.may_end_session(self):
            await self._shell.stop_hosting()
            self._refresh()
