"""The folders that one SFTP login sees. None is on disk, so no path or link can lead out."""

from __future__ import annotations

import copy
import re
import time
from datetime import date, datetime
from typing import NamedTuple, Tuple

from hudex_engine.model.members import User
from hudex_engine.model.times import ONE_DAY
from hudex_engine.reports import bundle
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.services.reporting import ReportService
from hudex_engine.transports.sftp.provisional import Versions, provisional_name
from hudex_engine.transports.sftp.uploads import KEPT_FILES, Stored, Uploads, is_passing

PUBLIC, POSITIONS, UPLOAD = "public", "positions", "upload"
# A client lists a day and then asks about each file, and should hear the same.
_FRESH_SECONDS = 10

Path = Tuple[str, ...]


class Shared:
    """What all logins have in common."""

    def __init__(self, host: Host) -> None:
        state = host.gateway.exchange.state
        self.host, self.reports, self.versions = host, ReportService(host), Versions(state)
        self.uploads = Uploads(state, self.reports)


class _Reading(NamedTuple):
    """The folder that was read last, and those of its files that have been made."""

    key: object
    until: float
    files: bundle.Files
    made: dict[str, Stored]


class Folders:
    """Raises FileNotFoundError alike for what is not there and for what is another's."""

    def __init__(self, shared: Shared, user: User) -> None:
        self._shared, self._uploads, self._user = shared, shared.uploads, user
        self._ledger = shared.host.gateway.exchange.ledger
        self._state = self._ledger.state
        self._reading = _Reading(None, 0, {}, {})
        # Where this login has put files, which all land in `upload`, and how often it has asked
        # about each since.
        self._put: dict[Path, int] = {}

    @property
    def now(self) -> datetime:
        return self._state.now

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

    async def listing(self, path: Path) -> dict[str, Stored]:
        if self._is_upload_folder(path):
            return dict(self._uploads.of(self._tops()[path[0]]))
        self._put = {each: asked for each, asked in self._put.items() if each[:-1] != path}
        reading = await self._read(path, anew=True)
        return {name: await self._made(reading, name) for name in reading.files}

    async def describe(self, path: Path) -> Stored:
        if path in self._put:
            self._put[path] += 1
        return await self.file(path)

    async def file(self, path: Path) -> Stored:
        if self._is_upload_folder(path[:-1]):
            found = self._uploads.of(self._tops()[path[0]]).get(path[-1])
        else:
            # A client checks the size of what it has put. So an upload hides the report whose name
            # it has from the first question until the second, and a reading matches the answer.
            upload = (
                self._uploads.of(self._user.member).get(path[-1]) if path in self._put else None
            )
            if upload and self._put[path] == 1:
                return upload
            reading = await self._read(path[:-1])
            is_report = bool(path) and path[-1] in reading.files
            found = await self._made(reading, path[-1]) if is_report else upload
        if found is None:
            raise FileNotFoundError
        return found

    def takes(self, path: Path) -> bool:
        """A trader may put a file anywhere in their member's folder."""
        is_own = len(path) > 1 and self._tops().get(path[0]) == self._user.member
        if not is_own or self._user.role != "trader":
            return False
        return self.subfolders(path[:-1]) is not None and self.subfolders(path) is None

    def begun(self, path: Path) -> bytes:
        """What an interrupted upload has left, for a client that takes it up again."""
        found = self._uploads.of(self._user.member).get(path[-1])
        return found.content if found and is_passing(path[-1]) else b""

    async def upload(self, path: Path, content: bytes | None) -> None:
        """None stands for a file that was cut off at the size limit."""
        if not self.takes(path):
            raise PermissionError
        if content is None:
            self._uploads.refuse_as_too_large(self._user, path[-1])
        else:
            await self._uploads.put(self._user, path[-1], content)
            self._note(path)

    async def rename(self, old: Path, new: Path) -> None:
        if not (self._is_upload(old) and self.takes(new)):
            raise PermissionError
        await self._uploads.rename(self._user, old[-1], new[-1])
        self._put.pop(old, None)
        self._note(new)

    def remove(self, path: Path) -> None:
        if self._is_upload(path):
            del self._uploads.of(self._user.member)[path[-1]]
        elif self.takes(path) and path[1] == UPLOAD:
            raise FileNotFoundError
        # WinSCP deletes the file that its upload is to replace. The report stays all the same.
        elif not any(each[:-1] == path[:-1] and is_passing(each[-1]) for each in self._put):
            raise PermissionError

    def _note(self, path: Path) -> None:
        self._put.pop(path, None)
        self._put = {**dict(list(self._put.items())[-KEPT_FILES:]), path: 0}
        self._reading = self._reading._replace(until=0)

    def _is_upload(self, path: Path) -> bool:
        if not (self.takes(path) and path[-1] in self._uploads.of(self._user.member)):
            return False
        return path[1] == UPLOAD or path in self._put or is_passing(path[-1])

    def _is_upload_folder(self, path: Path) -> bool:
        return path[1:] == (UPLOAD,) and self.subfolders(path) is not None

    def _tops(self) -> dict[str, str]:
        """Each top folder with its member. No member's name has a space."""
        user = self._user = self._shared.host.gateway.current(self._user)
        if not user.registered:
            raise PermissionError
        members = self._state.members if user.role == "operator" else filter(None, [user.member])
        named = {f"{each} (member)" if each == PUBLIC else each: each for each in members}
        return {**named, PUBLIC: ""}

    async def _read(self, path: Path, *, anew: bool = False) -> _Reading:
        if self.subfolders(path) is None:
            raise FileNotFoundError
        if len(path) < 2:
            return _Reading(None, 0, {}, {})
        member = self._tops()[path[0]]
        reports = self._state.members[member].reporting.reports.values() if member else ()
        key = path, self._state.day, [each.changed_at for each in reports]
        if anew or key != self._reading.key or time.monotonic() >= self._reading.until:
            files: bundle.Files = {}
            if path[1] == POSITIONS:
                # Copies, because the files are written on another thread.
                for report in map(copy.copy, reports):
                    report.superseded = list(report.superseded)
                    files.update(bundle.position_files(self._ledger.catalogue, member, report))
            else:
                files = await self._day(date.fromisoformat(path[1]), member)
            self._reading = _Reading(key, time.monotonic() + _FRESH_SECONDS, files, {})
        return self._reading

    async def _day(self, wanted: date, member: str) -> bundle.Files:
        day = await self._shared.reports.read(wanted, {member})
        if member:
            files = bundle.member_files(day, bundle.MEMBER_KINDS, member)
        else:
            files = bundle.public_files(day, bundle.PUBLIC_KINDS)
        return {name if e.modified else provisional_name(name): e for name, e in files.items()}

    async def _made(self, reading: _Reading, name: str) -> Stored:
        if name not in reading.made:
            content = await self._shared.reports.build(reading.files[name])
            # A workbook comes out differently each time, but has the rows of the CSV beside it.
            twin, modified = re.sub(r"\.xlsx$", ".csv", name), reading.files[name].modified
            if modified is None and twin != name:
                modified = (await self._made(reading, twin)).modified
            modified = modified or self._shared.versions.time_of(name, content)
            reading.made[name] = Stored(content, modified)
        return reading.made[name]
