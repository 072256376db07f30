"""The limits on a session, whatever carries it. Clients pace themselves by them."""

from __future__ import annotations

import time

REQUESTS_A_SECOND, MOST_UNANSWERED = 500, 100
MOST_CONNECTIONS, MOST_PUBLIC = 300, 50
LOGIN_SECONDS = 10


class Allowance:
    """A token bucket that holds one second's requests, or else its `burst`."""

    def __init__(self, rate: float, burst: float = 0) -> None:
        self._rate, self._at = rate, time.monotonic()
        self._tokens = self._most = burst or rate

    def take(self) -> float:
        """0 if a request may go now, or else the seconds until one may."""
        self.spend(0)
        return (1 - self._tokens) / self._rate if self._tokens < 1 else self.spend(1)

    def spend(self, requests: int) -> float:
        """For those that have gone already: the seconds until they are paid for."""
        now = time.monotonic()
        self._tokens = min(self._most, self._tokens + (now - self._at) * self._rate) - requests
        self._at = now
        return max(-self._tokens / self._rate, 0)
