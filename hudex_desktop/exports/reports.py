"""Fetches a day's reports through a client, and saves them. The desktop and `hudex` share it."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from weakref import WeakKeyDictionary

from hudex_desktop.client import BadFileError, Client, HudexError, MakeReports, Reply
from hudex_engine.files import replace_file


class RefusedReportsError(HudexError):
    def __init__(self, reply: Reply) -> None:
        super().__init__(reply.message)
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
        async with self._turn.lock:
            if self._turn.latest is self._request:
                # The exchange forgets the set when a connection drops.
                with suppress(HudexError):
                    return await self._client.fetch(name)
            await self._ask()
            return await self._client.fetch(name)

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
        raise BadFileError(f"Cannot write {path}: {getattr(error, 'strerror', error)}.") from None
