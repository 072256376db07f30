"""Sets passwords and SFTP keys, and takes backups while the exchange runs."""

from __future__ import annotations

import asyncio
from functools import partial
from pathlib import Path

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.background import in_background
from hudex_engine.errors import BadFileError, JournalError
from hudex_engine.files import write_privately
from hudex_engine.gateway.feed import Subscription
from hudex_engine.gateway.gateway import require_role
from hudex_engine.imports.public_keys import describe_key, public_key_line
from hudex_engine.model.members import User
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.services.passwords import SUFFIX, Passwords
from hudex_engine.store.backups import back_up
from hudex_engine.store.journal import Journal
from hudex_engine.wording import sentence

_MOST_KEYS = 10


class Housekeeping:
    def __init__(self, host: Host, passwords: Passwords) -> None:
        self._host, self._passwords = host, passwords
        self._one_at_a_time = asyncio.Lock()

    async def set_password(
        self, subscription: Subscription, command: commands.SetPassword
    ) -> Reply:
        self._check_login(subscription.user, command.user)
        await self._passwords.set(command.user, command.password)
        return Reply(status="ok")

    async def change_keys(
        self, subscription: Subscription, command: commands.ChangeSftpKeys
    ) -> Reply:
        self._check_login(subscription.user, command.user)
        if command.add or command.remove:
            await self._passwords.change_keys(command.user, partial(_changed, command))
        keys = map(describe_key, self._passwords.keys_of(command.user))
        return Reply(status="ok", sftp_keys=tuple(keys))

    def _check_login(self, sender: User, name: str) -> None:
        state = self._host.gateway.exchange.state
        if name != sender.name or sender.role == "public":
            require_role(sender, "operator")
        if name not in state.users:
            raise RefusedError(
                "bad_request", cause=sentence('there is no user called "{name}"', name=name)
            )
        member = state.members.get(state.users[name].user.member)
        if member and member.member.simulated:
            raise RefusedError("simulated_member")

    async def back_up(self, subscription: Subscription, command: commands.BackUp) -> Reply:
        require_role(subscription.user, "operator")
        async with self._one_at_a_time:
            journal = await self._host.stored_journal()
            return Reply(status="ok", saved_as=str(await in_background(lambda: _copy(journal))))


def _changed(command: commands.ChangeSftpKeys, lines: tuple[str, ...]) -> tuple[str, ...]:
    keys = {describe_key(each).fingerprint: each for each in lines}
    if command.remove and keys.pop(command.remove, None) is None:
        cause = sentence(
            '{user} has no key with the fingerprint "{text}"',
            user=command.user,
            text=command.remove[:60],
        )
        raise RefusedError("bad_request", blames="remove", cause=cause)
    if command.add:
        try:
            line = public_key_line(command.add)
        except BadFileError as error:
            raise RefusedError("bad_key", blames="add", cause=error) from None
        keys[describe_key(line).fingerprint] = line
    if len(keys) > _MOST_KEYS:
        cause = sentence("a user may have {most} keys; remove one first", most=_MOST_KEYS)
        raise RefusedError("bad_request", blames="add", cause=cause)
    return tuple(keys.values())


def _copy(journal: Journal) -> Path:
    path, target = journal.path, back_up(journal)
    try:
        if path.with_suffix(SUFFIX).exists():
            write_privately(target.with_suffix(SUFFIX), path.with_suffix(SUFFIX).read_bytes())
    except OSError as error:
        raise JournalError(
            sentence("Cannot write {file}: {cause}.", file=target.with_suffix(SUFFIX), cause=error)
        ) from None
    return target
