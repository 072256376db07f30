"""What a member remembers for its position reports: who holds what, and the latest reports."""

from __future__ import annotations

from datetime import date, datetime
from typing import Dict, List, Literal, Optional, Tuple

from msgspec import Struct, field

from hudex_engine.core.regulatory.events import PositionReportAmended, PositionReportDrafted
from hudex_engine.model.contracts import Contract
from hudex_engine.model.orders import Party
from hudex_engine.model.reporting import (
    PositionHolder,
    PositionLine,
    RegisterEntry,
    ReportingDetails,
)
from hudex_engine.model.times import ONE_SECOND
from hudex_engine.model.vocabulary import Purpose

OWN_ACCOUNT = ""


def revised(before: datetime, now: datetime) -> datetime:
    """A file's next time. Jobs compare whole seconds, and the clock may stand still."""
    return max(now, before + ONE_SECOND)


class Holding(Struct, array_like=True):
    """Net MW. It stays under the contract that was traded, even after that has cascaded."""

    contract: Contract
    speculative: int = 0
    hedging: int = 0

    def split(self, default: Purpose | None) -> tuple[int, int]:
        """Speculative and hedging. A member's default overrules its orders' flags."""
        if default is None:
            return self.speculative, self.hedging
        net = self.speculative + self.hedging
        return (0, net) if default == "hedging" else (net, 0)


class Version(Struct, frozen=True):
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...]
    identifiers: Dict[str, str]
    sent_at: datetime


class Report(Struct):
    day: date
    entity: str
    due: datetime
    correctable_until: date
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...]
    identifiers: Dict[str, str]
    purpose: Optional[Purpose]
    changed_at: datetime
    # The exchange's own lines, once the member has replaced them.
    drafted: Optional[Tuple[PositionLine, ...]] = None
    sent_at: Optional[datetime] = None
    superseded: List[Version] = []

    @classmethod
    def of(cls, event: PositionReportDrafted, now: datetime) -> Report:
        terms = event.day, event.entity, event.due, event.correctable_until
        return cls(*terms, event.lines, event.holders, event.identifiers, event.purpose, now)

    @property
    def state(self) -> Literal["draft", "amended", "submitted", "corrected"]:
        if self.sent_at:
            return "corrected" if self.superseded else "submitted"
        return "draft" if self.drafted is None else "amended"

    def differs_from(self, event: PositionReportAmended) -> bool:
        content = self.lines, self.holders, self.identifiers
        return content != (event.lines, event.holders, event.identifiers)

    def amend(self, event: PositionReportAmended) -> None:
        if self.differs_from(event):
            self.changed_at = revised(self.changed_at, event.at)
            if self.sent_at:
                sent = Version(self.lines, self.holders, self.identifiers, self.sent_at)
                self.superseded.append(sent)
                self.sent_at = event.at
        if event.drafted is not None:
            self.drafted = event.drafted
        elif event.by and self.drafted is None:
            self.drafted = self.lines
        self.lines, self.holders, self.identifiers = event.lines, event.holders, event.identifiers


class Reporting(Struct):
    details: ReportingDetails = field(default_factory=ReportingDetails)
    # By client id, then by contract.
    holdings: Dict[str, Dict[str, Holding]] = {}
    register: Dict[str, RegisterEntry] = {}
    known_holders: Dict[str, PositionHolder] = {}
    reports: Dict[date, Report] = {}
    # Holder, profile and maturity of each limit that is passed now.
    over_limits: List[Tuple[str, str, str]] = []

    def hold(self, party: Party, contract: Contract, quantity: int) -> None:
        held = self.holdings.setdefault(party.client_id, {})
        holding = held.get(contract.name) or held.setdefault(contract.name, Holding(contract))
        if party.purpose == "hedging":
            holding.hedging += quantity
        else:
            holding.speculative += quantity

    def forget_before(self, day: date) -> None:
        self.reports = {
            each.day: each for each in self.reports.values() if each.correctable_until >= day
        }
        for client, held in list(self.holdings.items()):
            for name, each in list(held.items()):
                if each.contract.last_day < day or not (each.speculative or each.hedging):
                    del held[name]
            if not held:
                del self.holdings[client]
