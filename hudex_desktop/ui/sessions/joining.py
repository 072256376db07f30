"""File > Join a session: connection profiles, and the question about a server's certificate."""

from __future__ import annotations

from pathlib import Path

from msgspec.structs import replace
from qtpy.QtWidgets import QComboBox, QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.hosting.join_file import SUFFIX, Invitation, in_lines, read_join_file
from hudex_desktop.i18n import tr, translate
from hudex_desktop.settings.preferences import Profile
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.sessions.parts import HIGHEST_PORT, password_box, whole_box
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import button, row, say
from hudex_desktop.ui.widgets.dialogs import Dialog, Message, labelled
from hudex_desktop.ui.widgets.fields import TypingError
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.tasks import ask

_MOST_PROFILES = 20
_LONGEST_SECONDS = 3600


class JoinDialog(Dialog):
    """It stays open, with what was typed, until the user is logged in."""

    def __init__(
        self, shell: Shell, *, again: bool = False, cancel_on_disconnect: bool | None = None
    ) -> None:
        title = tr("Rejoin the session?") if again else tr("Join a session")
        super().__init__(shell.window, title)
        self._shell, self._chosen = shell, shell.data_folder.preferences
        usual = self._chosen.cancel_on_disconnect
        self._cancels = usual if cancel_on_disconnect is None else cancel_on_disconnect
        self._invitation: Invitation | None = None
        self.profiles = QComboBox()
        self.account, self.server, self.password = QLineEdit(), QLineEdit(), password_box()
        self.server.setPlaceholderText(tr("a computer's name or address"))
        self.port = whole_box(HIGHEST_PORT)
        self.keep_alive, self.interval = whole_box(_LONGEST_SECONDS), whole_box(_LONGEST_SECONDS)
        self.refusal = self.paragraph(tone="refusal")
        self.forget = button(tr("&Forget this server"), self._forget)
        self.open_file = button(tr("&Open a join file…"), lambda: shell.tasks.start(self._open()))
        self.join = button(tr("Join"), lambda: shell.tasks.start(self._try()), default=True)
        fields = {
            tr("Profile"): self.profiles,
            tr("Server"): self.server,
            tr("Port"): self.port,
            tr("Account name"): self.account,
            tr("Password"): self.password,
            tr("Keep-alive, s"): self.keep_alive,
            tr("Reconnection interval, s"): self.interval,
        }
        hint = tr(
            "Whoever hosts the session gives you these. It is another HUDEX Desktop, never the real"
            " exchange. The password is not saved. The account “public” needs none, and"
            " watches late prices."
        )
        if again:
            hint = tr(
                "Last time you were in the session at {server}. The market behind this window is"
                " your private one, where nobody else sees your orders. Type your password to"
                " rejoin.",
                server=self._chosen.profiles[0].server,
            )
        self.leave = button(tr("Stay private") if again else tr("Close"), self.reject)
        buttons = row(self.open_file, self.forget, None, self.join, self.leave)
        self.hint = self.paragraph(hint, "" if again else "faint")
        self.arrange(self.hint, labelled(fields), self.refusal, buttons)
        self.profiles.currentIndexChanged.connect(self._show_profile)
        for changed in (self.server.textChanged, self.port.valueChanged):
            changed.connect(self._offer_to_forget)
        self._list_profiles()
        (self.password if self._chosen.profiles else self.server).setFocus()

    def reject(self) -> None:
        if self.join.isEnabled():
            super().reject()

    def use_file(self, path: Path) -> None:
        try:
            self._invitation = invitation = read_join_file(path)
        except hudex.BadFileError as error:
            say(self.refusal, translate(error))
            return
        hosts = [each.lower() for each in (invitation.server, *invitation.addresses)]
        saved = self._chosen.profiles
        known = [e for e in saved if e.server.lower() in hosts and e.port == invitation.port]
        self.profiles.setCurrentIndex(saved.index(known[0]) if known else len(saved))
        self.server.setText(invitation.server)
        self.port.setValue(invitation.port)
        say(self.refusal, "")
        text = tr(
            "The server is the one in {name}. Type your account name and password.", name=path.name
        )
        self.hint.setText(text)
        (self.password if known else self.account).setFocus()

    async def _open(self) -> None:
        kinds = tr("Join file") + f" (*{SUFFIX} *{SUFFIX}.txt)"
        if path := await choose_file(self, tr("Join file"), kinds):
            self.use_file(path)

    def _typed(self) -> Profile:
        return Profile(
            self.account.text().strip(),
            self.server.text().strip(),
            self.port.value(),
            self.keep_alive.value(),
            self.interval.value(),
        )

    def _list_profiles(self) -> None:
        self.profiles.clear()
        self.profiles.addItems([*(each.title for each in self._chosen.profiles), tr("A new one")])

    def _show_profile(self, *_: object) -> None:
        place, saved = self.profiles.currentIndex(), self._chosen.profiles
        profile = saved[place] if 0 <= place < len(saved) else Profile()
        self.account.setText(profile.account)
        self.server.setText(profile.server)
        self.port.setValue(profile.port)
        self.keep_alive.setValue(profile.keep_alive)
        self.interval.setValue(profile.reconnect_interval)
        self._offer_to_forget()

    def _offer_to_forget(self, *_: object) -> None:
        chosen = self._chosen
        known = {*chosen.fingerprints, *(each.address for each in chosen.profiles)}
        self.forget.setEnabled(self._typed().address in known)

    def _forget(self) -> None:
        address, chosen = self._typed().address, self._chosen
        chosen.fingerprints.pop(address, None)
        if chosen.profiles and chosen.profiles[0].address == address:
            chosen.joined = False
        chosen.profiles = [each for each in chosen.profiles if each.address != address]
        self._shell.data_folder.save()
        # What is typed stays, for trying again after a change of certificate.
        self.profiles.blockSignals(True)
        self._list_profiles()
        self.profiles.setCurrentIndex(len(chosen.profiles))
        self.profiles.blockSignals(False)
        self._offer_to_forget()
        say(self.refusal, "")

    async def _try(self) -> None:
        profile = self._typed()
        if not (profile.server and profile.account):
            say(self.refusal, tr("Type the server and your account name."))
            return
        say(self.refusal, "")
        self.join.setEnabled(False)
        try:
            self._shell.require_no_guests()
            profile, client = await self._reach(profile)
            if client:
                others = (each for each in self._chosen.profiles if each.title != profile.title)
                self._chosen.profiles = [profile, *others][:_MOST_PROFILES]
                await self._shell.show_joined(profile.address, client)
                self.accept()
        except hudex.CertificateError as error:
            advice = tr("If the host confirms the change, choose Forget this server and join anew.")
            text = translate(error).replace(error.fingerprint, in_lines(error.fingerprint, " "))
            say(self.refusal, f"{text}\n{advice}")
        except hudex.HudexError as error:
            say(self.refusal, translate(error))
        finally:
            self.join.setEnabled(True)

    async def _reach(self, profile: Profile) -> tuple[Profile, hudex.Client | None]:
        """With a join file, by the first of its addresses that answers."""
        file = self._invitation
        if not file or (file.server, file.port) != (profile.server, profile.port):
            return profile, await self._connect(profile)
        failures: list[hudex.HudexError] = []
        for server in (file.server, *file.addresses):
            tried = replace(profile, server=server)
            try:
                return tried, await self._connect(tried, file.fingerprint)
            except hudex.NotConnectedError as error:
                failures.append(error)
        raise failures[0]

    async def _connect(self, profile: Profile, vouched: str = "") -> hudex.Client | None:
        """A join file's fingerprint saves the question, but never replaces a pinned one."""
        pins = self._chosen.fingerprints
        exchange = hudex.RemoteExchange(
            profile.server,
            profile.port,
            fingerprint=pins.get(profile.address) or vouched or None,
            keep_alive=profile.keep_alive,
            reconnect_interval=profile.reconnect_interval,
        )
        try:
            client = await exchange.connect(
                profile.account,
                self.password.text(),
                cancel_on_disconnect=self._cancels,
            )
        except hudex.CertificateError as error:
            if profile.address in pins:
                raise
            if vouched:
                text = tr(
                    "The computer that answers as {server} is not the one in the join file. No"
                    " password was sent. Ask the host for a new file.",
                    server=profile.server,
                )
                raise hudex.HudexError(text) from None
            found = error.fingerprint
        else:
            if vouched:
                pins.setdefault(profile.address, vouched)
            return client
        text = tr(
            "You have not joined {server} before. Go on only if this is the fingerprint that its"
            " host sees. It is remembered, and another will be refused.",
            server=profile.server,
        )
        question = f"{text}\n\n{in_lines(found)}"
        if not await ask(Message(self, tr("Is this the right server?"), question, tr("It is"))):
            return None
        pins[profile.address] = found
        self._shell.data_folder.save()
        self._offer_to_forget()
        return await self._connect(profile)


def join_by_file(shell: Shell, path: Path) -> None:
    dialog = JoinDialog(shell)
    dialog.use_file(path)
    shell.tasks.start(ask(dialog))


async def offer_to_rejoin(shell: Shell) -> None:
    """It is offered at each start, until the user declines or leaves for a private market."""
    chosen = shell.data_folder.preferences
    if not (chosen.profiles and await ask(JoinDialog(shell, again=True))):
        chosen.joined = False
        shell.data_folder.save()


def change_password(parent: QWidget, desk: Desk) -> None:
    first, again = password_box(), password_box()

    def compose() -> hudex.Command:
        if first.text() != again.text():
            raise TypingError(again, tr("The two passwords differ."))
        return hudex.SetPassword(user=desk.market.identity.user, password=first.text())

    texts = (tr("My password"), tr("Use one that you use nowhere else."), tr("Save"))
    fields = {tr("New password"): first, tr("Once more"): again}
    Form(parent, desk, texts, fields, compose, desk.trader).present()
