"""Facts about the clock, contracts, halts and notices."""

from __future__ import annotations

from datetime import date, datetime
from typing import Dict, Optional

from hudex_engine.core.event import Event
from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import Roster
from hudex_engine.model.orders import Halt, Scope
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.vocabulary import Phase, Segment
from hudex_engine.wording import Wording


class ExchangeCreated(Event, frozen=True):
    at: datetime
    rules: Rulebook
    roster: Roster
    # None on an exchange without simulated members.
    seed: Optional[int]


class ClockMoved(Event, frozen=True):
    to: datetime
    # An idle clock may show up to this time unstored. If the journal ends here, it starts there.
    reserved: Optional[datetime] = None


class ClockSpeedSet(Event, frozen=True):
    speed: int


class DayStarted(Event, frozen=True):
    day: date


class PhaseChanged(Event, frozen=True):
    segment: Segment
    phase: Phase


class ContractListed(Event, frozen=True):
    """Also when a listed contract's last close moves with the trading hours."""

    contract: Contract


class ContractDelisted(Event, frozen=True):
    contract: str


class RulesChanged(Event, frozen=True):
    rules: Rulebook


class HaltSet(Event, frozen=True):
    halt: Halt


class HaltEnded(Event, frozen=True):
    scope: Scope


class NoticeSent(Event, frozen=True):
    kind: str
    facts: Dict[str, str]
    # None for everyone.
    member: Optional[str] = None
    operator_only: bool = False
    # Which of the facts are numbers and which are words. Its id is the kind.
    wording: Optional[Wording] = None
