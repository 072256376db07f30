"""After a crash, the market waits a moment for the users who were logged in."""

from __future__ import annotations

import time
from collections.abc import Collection

from hudex_engine.gateway.gateway import Gateway

_GRACE_SECONDS = 2.0
# Passwords are checked one at a time, at about ten a second.
_LONGEST_GRACE_SECONDS = 30.0


class Grace:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway
        # The users whose passwords are being checked.
        self.queue: Collection[str] = ()
        # Those who were logged in at the crash.
        self.awaited = frozenset(gateway.absent_users())
        self._is_over = not self.awaited
        self._ends_by = time.monotonic() + _LONGEST_GRACE_SECONDS
        self.prolong()

    def prolong(self) -> None:
        """Someone has come in, so others may be on their way."""
        self._ends_at = time.monotonic() + _GRACE_SECONDS

    def holds(self, *, for_a_command: bool) -> bool:
        """When it stops holding, whoever is still absent is logged out.

        A command could trade with the absent, so it ends the wait unless one of them is queueing.
        """
        if self._is_over:
            return False
        absent, now = self._gateway.absent_users(), time.monotonic()
        is_early = not for_a_command and now < self._ends_at
        if now < self._ends_by and any(is_early or name in self.queue for name in absent):
            return True
        self._is_over = True
        for name in absent:
            self._gateway.log_out(name)
        return False
