"""Each member's latest uploads and their replies, until the server stops."""

from __future__ import annotations

import re
from datetime import datetime
from typing import NamedTuple

from hudex_engine.core.regulatory.records import revised
from hudex_engine.core.state import State
from hudex_engine.model.members import User
from hudex_engine.reports.amendment import PASSING, reply_file, reply_name
from hudex_engine.reports.upload import TOO_LARGE, Problem
from hudex_engine.runtime.services.reporting import ReportService

KEPT_FILES = 20


class Stored(NamedTuple):
    content: bytes
    modified: datetime


def is_passing(name: str) -> bool:
    """Such a file may be only half there, so it is not read until it is renamed."""
    return bool(re.search(rf"(?i)^\.|{PASSING}$", name))


class Uploads:
    def __init__(self, state: State, reports: ReportService) -> None:
        self._state, self._reports = state, reports
        self._kept: dict[str, dict[str, Stored]] = {}

    def of(self, member: str) -> dict[str, Stored]:
        return self._kept.setdefault(member, {})

    async def put(self, user: User, name: str, content: bytes) -> None:
        reply = None if is_passing(name) else (await self._reports.take(user, name, content)).file
        self._keep(user.member, name, content)
        if reply:
            self._keep(user.member, reply.name, reply.content)

    def refuse_as_too_large(self, user: User, name: str) -> None:
        reply = reply_file(name, [Problem(None, TOO_LARGE)])
        # A rename must not pass an earlier, smaller file off as this one.
        self.of(user.member).pop(name, None)
        self._keep(user.member, reply.name, reply.content)

    async def rename(self, user: User, old: str, new: str) -> None:
        kept = self.of(user.member)
        content = kept.pop(old).content
        if is_passing(old):
            await self.put(user, new, content)
            return
        # It has been read under its first name, and its reply follows it.
        self._keep(user.member, new, content)
        if reply := kept.pop(reply_name(old), None):
            self._keep(user.member, reply_name(new), reply.content)

    def _keep(self, member: str, name: str, content: bytes) -> None:
        kept, now = self.of(member), self._state.now
        before = kept.pop(name, None)
        kept[name] = Stored(content, revised(before.modified, now) if before else now)
        for old in list(kept)[:-KEPT_FILES]:
            del kept[old]
