"""What each event about procedures does to the state."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.procedures.events import InboxAttended, ProcedureMoved
from hudex_engine.core.procedures.records import KEPT_ENDED, KEPT_STEPS, is_ban, lapses_at


@applies(ProcedureMoved)
def _moved(ledger: Ledger, event: ProcedureMoved) -> None:
    docket, number = ledger.state.procedures, event.procedure.number
    before = docket.open.pop(number, None) or docket.ended.pop(number, None)
    steps = [*(before.steps if before else ()), event.step]
    if len(steps) > KEPT_STEPS:
        # The first says what it is about, and these actions must not be forgotten and repeated.
        spare = (
            n for n, e in enumerate(steps) if n and e.action not in ("extend", "appeal", "pay")
        )
        del steps[next(spare, 1)]
    moved = replace(event.procedure, steps=tuple(steps))
    if moved.turn:
        docket.open[number] = moved
    else:
        docket.ended[number] = moved
        alike = [
            each.number
            for each in docket.ended.values()
            if each.kind == moved.kind and each.member == moved.member and not is_ban(each)
        ]
        for old in alike[:-KEPT_ENDED]:
            del docket.ended[old]
    docket.last_number = max(docket.last_number, number)
    docket.next_due = min(filter(None, map(lapses_at, docket.open.values())), default=None)


@applies(InboxAttended)
def _attended(ledger: Ledger, event: InboxAttended) -> None:
    ledger.state.procedures.attended = event.attended
