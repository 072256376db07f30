"""A local exchange that is reached only through a real server on this computer."""

from __future__ import annotations

import tempfile
from pathlib import Path

from hudex_desktop.client import Client, LocalExchange
from hudex_desktop.hosting.session import Listening, Session


class Loopback:
    """It makes its own certificate and passwords, and keeps neither."""

    def __init__(self, exchange: LocalExchange, session: Session) -> None:
        self._exchange, self.session = exchange, session
        self._passwords: dict[str, str] = {}

    @classmethod
    async def start(cls, exchange: LocalExchange) -> Loopback:
        """It takes the exchange over, and closes it in the end."""
        try:
            with tempfile.TemporaryDirectory(prefix="hudex-") as folder:
                return cls(exchange, await Session.start(exchange, Path(folder), Listening(port=0)))
        except BaseException:
            await exchange.close()
            raise

    async def password(self, user: str) -> str:
        if user not in self._passwords:
            self._passwords[user] = await self.session.issue_password(user)
        return self._passwords[user]

    async def connect(self, user: str) -> Client:
        return await self.session.remote().connect(user, await self.password(user))

    async def close(self) -> None:
        await self.session.close()
        await self._exchange.close()
