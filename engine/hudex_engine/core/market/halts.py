"""The end of a halt, by command or when a suspension's notice runs out."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.market.events import HaltEnded
from hudex_engine.model.orders import Scope


def end_halt(ledger: Ledger, scope: Scope) -> None:
    ledger.record(HaltEnded(scope))
    ledger.notify("resumed", scope=scope.title)
