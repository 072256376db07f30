"""Commands on logins and on the journal's file."""

from __future__ import annotations

from datetime import date, datetime
from typing import Optional

from hudex_engine.api.commands.base import Request
from hudex_engine.api.commands.queries import Query


class SetPassword(Request, frozen=True, kw_only=True):
    """Set one's own password for the server. The operator may set anyone's."""

    user: str
    password: str

    def __repr__(self) -> str:
        return f"SetPassword(user={self.user!r})"


class BackUp(Request, frozen=True):
    """Operator: copy the exchange into the folder `backups` beside its file."""


class DescribeFills(Request, frozen=True, kw_only=True):
    """Ask for the member's fills after a trade's number, of one day if it is given.

    The reply has the first 1,000, oldest first, so ask again after the last until none comes. The
    operator names a member.
    """

    after: int = 0
    day: Optional[date] = None
    member: Optional[str] = None


class SeekReplay(Request, frozen=True, kw_only=True):
    """Ask for a past day as this user saw it at that time, or ask it a `query` there."""

    day: date
    at: Optional[datetime] = None
    query: Optional[Query] = None
    # Without it, the reply has only the changes since this user's last SeekReplay.
    whole: bool = False
