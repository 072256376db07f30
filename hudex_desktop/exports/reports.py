"""Fetches a day's reports through a client, and saves them. The desktop and `hudex` share it."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar
from weakref import WeakKeyDictionary

from hudex_desktop.client import (
    BadFileError,
    Client,
    FetchReport,
    HudexError,
    MakeReports,
    Reply,
    ReportFile,
)
from hudex_engine.api.problems import in_words
from hudex_engine.files import replace_file
from hudex_engine.wording import sentence

_T = TypeVar("_T")


class RefusedReportsError(HudexError):
    def __init__(self, reply: Reply) -> None:
        super().__init__(in_words(reply.problems))
        self.reply = reply


class _Turn:
    """The exchange keeps one set of files for each login, and two windows may want theirs."""

    def __init__(self) -> None:
        self.lock = asyncio.Lock()
        self.latest: MakeReports | None = None


_TURNS: WeakKeyDictionary[Client, _Turn] = WeakKeyDictionary()


class DayFiles:
    """Its methods raise HudexError."""

    def __init__(self, client: Client, request: MakeReports) -> None:
        self._client, self._request = client, request
        self._turn = _TURNS.setdefault(client, _Turn())
        self.names: tuple[str, ...] = ()

    async def make(self) -> DayFiles:
        async with self._turn.lock:
            self.names = await self._ask()
        return self

    async def fetch(self, name: str) -> bytes:
        return await self._in_turn(lambda: self._client.fetch(name))

    async def beginning(self, name: str) -> ReportFile:
        """As much of a file as one reply carries, with the wordings of its sentences."""

        async def ask() -> ReportFile:
            reply = await self._client.send(FetchReport(name=name))
            if reply.file is None:
                raise RefusedReportsError(reply)
            return reply.file

        return await self._in_turn(ask)

    async def _in_turn(self, ask: Callable[[], Awaitable[_T]]) -> _T:
        async with self._turn.lock:
            if self._turn.latest is self._request:
                # The exchange forgets the set when a connection drops.
                with suppress(HudexError):
                    return await ask()
            await self._ask()
            return await ask()

    async def save(self, folder: Path, saved: Callable[[int, Path], object] | None = None) -> None:
        """`saved` is told of each file, with how many are done."""
        for done, name in enumerate(self.names, 1):
            write_whole(folder / name, await self.fetch(name))
            if saved:
                saved(done, folder / name)

    async def _ask(self) -> tuple[str, ...]:
        self._turn.latest = None
        reply = await self._client.send(self._request)
        if not reply.ok:
            raise RefusedReportsError(reply)
        self._turn.latest = self._request
        # The names come from another computer, and must not lead out of the folder.
        return tuple(each for each in reply.file_names if re.fullmatch(r"\w[\w.-]*", each))


def write_whole(path: Path, data: bytes) -> None:
    """A failure leaves an existing file as it was. Raises BadFileError."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_file(path, data)
    except (OSError, ValueError) as error:
        raise BadFileError(
            sentence("Cannot write {file}: {cause}.", file=path, cause=error)
        ) from None
