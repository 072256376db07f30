"""Sets passwords, and takes backups while the exchange runs."""

from __future__ import annotations

import asyncio
from pathlib import Path

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.background import in_background
from hudex_engine.errors import JournalError
from hudex_engine.files import write_privately
from hudex_engine.gateway.feed import Subscription
from hudex_engine.gateway.gateway import require_role
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.services.passwords import SUFFIX, Passwords
from hudex_engine.store.backups import back_up
from hudex_engine.store.journal import Journal
from hudex_engine.wording import sentence


class Housekeeping:
    def __init__(self, host: Host, passwords: Passwords) -> None:
        self._host, self._passwords = host, passwords
        self._one_at_a_time = asyncio.Lock()

    async def set_password(
        self, subscription: Subscription, command: commands.SetPassword
    ) -> Reply:
        state = self._host.gateway.exchange.state
        if command.user != subscription.user.name or subscription.user.role == "public":
            require_role(subscription.user, "operator")
        if command.user not in state.users:
            raise RefusedError(
                "bad_request", cause=sentence('there is no user called "{name}"', name=command.user)
            )
        member = state.members.get(state.users[command.user].user.member)
        if member and member.member.simulated:
            raise RefusedError("simulated_member")
        await self._passwords.set(command.user, command.password)
        return Reply(status="ok")

    async def back_up(self, subscription: Subscription, command: commands.BackUp) -> Reply:
        require_role(subscription.user, "operator")
        async with self._one_at_a_time:
            journal = await self._host.stored_journal()
            return Reply(status="ok", saved_as=str(await in_background(lambda: _copy(journal))))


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
