"""The folders that one SFTP login sees. None is on disk, so no path or link can lead out."""

from __future__ import annotations

import copy
import time
from datetime import date
from typing import Dict, Tuple

from hudex_engine.model.members import User
from hudex_engine.model.times import ONE_DAY
from hudex_engine.reports import bundle
from hudex_engine.reports.amendment import reply_file
from hudex_engine.reports.upload import TOO_LARGE, Problem
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.services.reporting import ReportService

PUBLIC, POSITIONS, UPLOAD = "public", "positions", "upload"
_KEPT_UPLOADS = 20
# A client lists a day and then asks about each file, and should hear the same.
_FRESH_SECONDS = 10

Path = Tuple[str, ...]
# Each member's latest uploads and their replies, until the server stops.
Uploads = Dict[str, Dict[str, bytes]]


class Folders:
    """Raises FileNotFoundError alike for what is not there and for what is another's."""

    def __init__(self, host: Host, reports: ReportService, uploads: Uploads, user: User) -> None:
        self._host, self._reports, self._uploads, self._user = host, reports, uploads, user
        self._ledger = host.gateway.exchange.ledger
        self._state = self._ledger.state
        self._read: tuple[Path, float, bundle.Files] | None = None
        self._made: dict[str, bytes] = {}

    @property
    def now(self) -> int:
        return int(self._state.now.timestamp())

    def subfolders(self, path: Path) -> list[str] | None:
        """None if the path is not a folder."""
        tops = self._tops()
        if not path:
            return list(tops)
        if path[0] not in tops or len(path) > 2:
            return None
        first, last = self._state.first_day, self._state.day
        days = [str(first + ONE_DAY * n) for n in range((last - first).days + 1)]
        names = [POSITIONS, UPLOAD, *days] if tops[path[0]] else days
        return names if len(path) == 1 else [] if path[1] in names else None

    async def listing(self, path: Path) -> dict[str, int]:
        """Each file's size."""
        self._read = None
        files = await self._files(path)
        return {name: len(await self._content(files, name)) for name in files}

    async def content(self, path: Path) -> bytes:
        files = await self._files(path[:-1])
        if not path or path[-1] not in files:
            raise FileNotFoundError
        return await self._content(files, path[-1])

    def takes(self, path: Path) -> bool:
        """A trader may put a file anywhere in their member's folder. It lands in `upload`."""
        is_own = len(path) > 1 and self._tops().get(path[0]) == self._user.member != ""
        return is_own and self.subfolders(path[:-1]) is not None and self.subfolders(path) is None

    async def upload(self, name: str, content: bytes | None) -> None:
        """None stands for a file that was cut off at the size limit."""
        self._tops()
        reply = reply_file(name, [Problem(None, TOO_LARGE)])
        if content is not None:
            reply = (await self._reports.take(self._user, name, content)).file or reply
        kept = self._uploads.setdefault(self._user.member, {})
        for each, data in ((name, content or b""), (reply.name, reply.content)):
            kept.pop(each, None)
            kept[each] = data
        for old in list(kept)[:-_KEPT_UPLOADS]:
            del kept[old]
        self._read = None

    def rename(self, old: Path, new: Path) -> None:
        """Some clients upload under a passing name. The file has been read by then."""
        kept = self._uploads.get(self._user.member, {})
        if not (self.takes(old) and self.takes(new) and old[-1] in kept):
            raise PermissionError
        kept[new[-1]] = kept.pop(old[-1])

    def remove(self, path: Path) -> None:
        if not self.takes(path) or path[1] != UPLOAD:
            raise PermissionError
        if self._uploads.get(self._user.member, {}).pop(path[-1], None) is None:
            raise FileNotFoundError

    def _tops(self) -> dict[str, str]:
        """Each top folder with its member. No member's name has a space."""
        user = self._host.gateway.current(self._user)
        if not user.registered:
            raise PermissionError
        members = self._state.members if user.role == "operator" else filter(None, [user.member])
        named = {f"{each} (member)" if each == PUBLIC else each: each for each in members}
        return {**named, PUBLIC: ""}

    async def _files(self, path: Path) -> bundle.Files:
        if self.subfolders(path) is None:
            raise FileNotFoundError
        if len(path) < 2:
            return {}
        if self._read and self._read[0] == path and time.monotonic() < self._read[1]:
            return self._read[2]
        member, files = self._tops()[path[0]], {}
        if path[1] == UPLOAD:
            files = {name: _constant(data) for name, data in self._uploads.get(member, {}).items()}
        elif path[1] == POSITIONS:
            # Copies, because the files are written on another thread.
            for report in map(copy.copy, self._state.members[member].reporting.reports.values()):
                report.superseded = list(report.superseded)
                files.update(bundle.position_files(self._ledger.catalogue, member, report))
        else:
            day = await self._reports.read(date.fromisoformat(path[1]), {member})
            files = bundle.public_files(day, bundle.PUBLIC_KINDS)
            if member:
                files = bundle.member_files(day, bundle.MEMBER_KINDS, member)
        seconds = 0 if path[1] == UPLOAD else 1 if path[1] == POSITIONS else _FRESH_SECONDS
        self._read, self._made = (path, time.monotonic() + seconds, files), {}
        return files

    async def _content(self, files: bundle.Files, name: str) -> bytes:
        if name not in self._made:
            self._made[name] = await self._reports.build(files, name)
        return self._made[name]


def _constant(data: bytes) -> bundle.Maker:
    return lambda: data
