"""What the exchange remembers of its procedures."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from typing import Dict, Optional

from msgspec import Struct

from hudex_engine.model.procedures import Procedure, ProcedureKind
from hudex_engine.model.times import ONE_SECOND

# Of each kind, for each member.
MOST_OPEN = KEPT_ENDED = 50
KEPT_STEPS = 30


class Docket(Struct):
    open: Dict[int, Procedure] = {}
    ended: Dict[int, Procedure] = {}
    last_number: int = 0
    # When the first deadline passes. The schedule asks for it at every tick.
    next_due: Optional[datetime] = None
    attended: bool = False

    def every(self) -> list[Procedure]:
        return sorted([*self.open.values(), *self.ended.values()], key=lambda each: each.number)

    def find(self, number: int) -> Procedure | None:
        return self.open.get(number) or self.ended.get(number)

    def running(self, kind: ProcedureKind, member: str) -> Iterator[Procedure]:
        return (e for e in list(self.open.values()) if e.kind == kind and e.member == member)

    def is_locked(self, user: str) -> bool:
        return any(e.stage == "locked" and e.details.trader == user for e in self.open.values())


def lapses_at(procedure: Procedure) -> datetime | None:
    """An answer in the deadline's own second is still in time."""
    if procedure.due is None or procedure.overdue:
        return None
    return procedure.due if procedure.turn == "clock" else procedure.due + ONE_SECOND


def is_ban(procedure: Procedure) -> bool:
    return procedure.details.penalty == "ban" and procedure.stage != "annulled"
