"""Sets passwords, and takes backups while the exchange runs."""

from __future__ import annotations

from datetime import datetime
from itertools import count
from pathlib import Path

from engine.errors import JournalError
from engine.gateway.feed import Watcher
from engine.gateway.gateway import require_role
from engine.gateway.views import Reply
from engine.host import Host
from engine.model import commands
from engine.model.problems import RefusedError
from engine.services.passwords import SUFFIX, Passwords
from engine.store.files import write_privately
from engine.store.journal import Journal


class Housekeeping:
    def __init__(self, host: Host, passwords: Passwords) -> None:
        self._host, self._passwords = host, passwords

    async def set_password(self, watcher: Watcher, command: commands.SetPassword) -> Reply:
        state = self._host.gateway.exchange.state
        if command.user != watcher.user.name or watcher.user.role == "public":
            require_role(watcher.user, "operator")
        if command.user not in state.users:
            raise RefusedError("bad_request", cause=f'there is no user called "{command.user}"')
        member = state.members.get(state.users[command.user].user.member)
        if member and member.member.simulated:
            raise RefusedError("simulated_member")
        await self._passwords.set(command.user, command.password)
        return Reply(status="ok")

    async def back_up(self, watcher: Watcher, command: commands.BackUp) -> Reply:
        require_role(watcher.user, "operator")
        return Reply(status="ok", saved_as=str(await self._host.with_journal(_copy)))


def _copy(journal: Journal) -> Path:
    path = journal.path
    stem = f"{path.stem} {datetime.now():%Y-%m-%d %H%M%S}"
    names = (f"{stem}{f' ({n})' if n > 1 else ''}{path.suffix}" for n in count(1))
    target = next(
        each for each in map((path.parent / "backups").joinpath, names) if not each.exists()
    )
    journal.back_up(target)
    try:
        if path.with_suffix(SUFFIX).exists():
            write_privately(target.with_suffix(SUFFIX), path.with_suffix(SUFFIX).read_bytes())
    except OSError as error:
        raise JournalError(
            f"Cannot write {target.with_suffix(SUFFIX)}: {error.strerror}."
        ) from None
    return target
