"""Makes reports where the journal is, and decides who may have which."""

from __future__ import annotations

import asyncio
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import TYPE_CHECKING, get_args
from weakref import WeakKeyDictionary

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError, in_words
from hudex_engine.api.replies import Reply
from hudex_engine.background import in_background
from hudex_engine.core.lookups import known_member
from hudex_engine.core.regulatory.position_checks import open_report
from hudex_engine.errors import HudexError
from hudex_engine.gateway.feed import Subscription
from hudex_engine.gateway.gateway import refusal, require_role
from hudex_engine.model.members import User
from hudex_engine.model.reporting import ReportFile
from hudex_engine.model.vocabulary import ReportKind
from hudex_engine.reports.sheets import wordings_of
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.services.public_reports import PublicReports
from hudex_engine.store.days import StoredDay
from hudex_engine.wording import cause_of, joined, sentence

if TYPE_CHECKING:
    from hudex_engine.reports.bundle import File, Files
    from hudex_engine.reports.day import Day

PART_BYTES = 512 * 2**10
# Each holds a day's state, until its user logs out or asks for another day.
_MOST_JOBS = 40
_MOST_WARNINGS = 10


@dataclass
class _Job:
    files: Files
    name: str = ""
    content: bytes = b""


class ReportService:
    """It imports the writers when first asked, so that they cost nothing at start-up."""

    def __init__(self, host: Host) -> None:
        self._host, self._ledger = host, host.gateway.exchange.ledger
        self._jobs: WeakKeyDictionary[Subscription, _Job] = WeakKeyDictionary()
        self._one_at_a_time = asyncio.Lock()
        self._public = PublicReports(self._ledger.state, self.read)

    async def make(self, subscription: Subscription, command: commands.MakeReports) -> Reply:
        from hudex_engine.reports import bundle

        user = subscription.user
        if user.role == "public" and not command.member and set(command.kinds) <= {"daily"}:
            return Reply(status="ok", file_names=tuple(await self._public.files(command.day)))
        require_role(user, "trader", "back_office", "operator", "vendor")
        member = command.member or user.member
        own = bundle.MEMBER_KINDS if user.member else bundle.PUBLIC_KINDS
        if member != user.member or not set(command.kinds) <= set(own):
            require_role(user, "operator")
        if member:
            known_member(self._ledger, member)
        is_whole = user.role == "operator" and not member
        kinds = command.kinds or (get_args(ReportKind) if is_whole else bundle.MEMBER_KINDS)
        day = await self.read(command.day, None if is_whole or "controls" in kinds else {member})
        files = bundle.public_files(day, kinds)
        for name in bundle.active_members(day) if is_whole else filter(None, [member]):
            files.update(bundle.member_files(day, kinds, name))
        if "controls" in kinds:
            files.update(bundle.control_files(day))
        self._jobs.pop(subscription, None)
        self._jobs[subscription] = _Job(files)
        if len(self._jobs) > _MOST_JOBS:
            del self._jobs[next(iter(self._jobs))]
        return Reply(status="ok", file_names=tuple(files))

    async def fetch(self, subscription: Subscription, command: commands.FetchReport) -> Reply:
        name, is_public = command.name, subscription.user.role == "public"
        content = self._public.file(name) if is_public else await self._made(subscription, name)
        if content is None:
            raise RefusedError("unknown_report", name=name[:100])
        if not 0 <= command.offset <= len(content):
            raise RefusedError(
                "bad_request",
                cause=sentence("the offset must be from 0 to {count}", count=len(content)),
            )
        part = content[command.offset : command.offset + PART_BYTES]
        return Reply(
            status="ok",
            file=ReportFile(
                name=name,
                size=len(content),
                content=part,
                wordings=wordings_of(content) if not command.offset else {},
            ),
        )

    async def _made(self, subscription: Subscription, name: str) -> bytes | None:
        job = self._jobs.get(subscription)
        if job is None or name not in job.files:
            return None
        async with self._one_at_a_time:
            if job.name != name:
                job.content, job.name = await in_background(job.files[name].make), name
            return job.content

    async def upload(
        self, subscription: Subscription, command: commands.UploadPositionReport
    ) -> Reply:
        return await self.take(subscription.user, command.name[:200], command.content)

    async def take(self, user: User, name: str, content: bytes) -> Reply:
        """The reply has the reply file, whether the upload is taken or not."""
        from hudex_engine.reports.amendment import amendment, reply_file
        from hudex_engine.reports.positions import warning
        from hudex_engine.reports.upload import Problem, read_upload

        require_role(user, "trader")
        async with self._one_at_a_time:
            upload = await in_background(lambda: read_upload(name, content))
        problems, member = upload.problems, self._ledger.state.members[user.member]
        try:
            if upload.day:
                report = open_report(self._ledger, member, upload.day)
                command, problems = amendment(self._ledger, member, report, upload)
        except RefusedError as error:
            return replace(refusal(error), file=reply_file(name, [Problem(None, cause_of(error))]))
        if problems:
            row, cause = problems[0]
            first = RefusedError(
                "bad_position_report", cause=joined([row.place, cause], ": ") if row else cause
            )
            return replace(refusal(first), file=reply_file(name, problems))
        reply = await self._host.act(user, command)
        failed = [] if reply.ok else [Problem(None, in_words(reply.problems))]
        outcome = sentence(
            "The report for {day} now has these lines: {count}.",
            day=report.day,
            count=len(report.lines),
        )
        made_up = (warning(user.member, report.identifiers, [each]) for each in report.holders)
        if warnings := list(islice(filter(None, made_up), _MOST_WARNINGS)):
            outcome = joined([outcome, *warnings])
        return replace(reply, file=reply_file(name, failed, outcome))

    async def read(self, day: date, members: Collection[str] | None) -> Day:
        """Raises HudexError."""
        from hudex_engine.reports.day import Day

        state = self._ledger.state
        if not state.first_day <= day <= state.day:
            raise HudexError(sentence("The exchange has no record of {day}.", day=day))
        # For so long, a trade can be cancelled and a report corrected.
        reach = max(state.rules.cancellation.late_request_days, state.rules.reports.correction_days)
        last = max(each.shift(day, reach) for each in self._ledger.catalogue.calendars.values())
        async with self._one_at_a_time:
            corrected_until = last if day < state.day else None
            stored = StoredDay(await self._host.stored_journal(), day)
            return await in_background(lambda: Day(stored, corrected_until, members))

    async def build(self, file: File) -> bytes:
        async with self._one_at_a_time:
            return await in_background(file.make)
