"""What a client needs of the way to its exchange."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple, Protocol

from hudex_engine.api.commands import Command
from hudex_engine.api.replies import Reply
from hudex_engine.api.views import Update


class Link(NamedTuple):
    """How a transport tells its client of updates, and of the connection's state."""

    receive: Callable[[Sequence[Update]], None]
    # With the seconds until the next try. The whole snapshot ends an interruption.
    interrupt: Callable[[str, float], None]
    lose: Callable[[str], None]


class Transport(Protocol):
    async def open(self, link: Link) -> None:
        """Log in. The whole snapshot has been received when this returns."""

    async def send(self, command: Command) -> Reply: ...

    async def close(self) -> None: ...
