"""Answers to queries. These classes are public. Money is in EUR."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Optional, Tuple

from msgspec import Struct

from hudex_engine.api.problems import Problem
from hudex_engine.model.members import MakerScheme, Member, MemberLimit, TraderLimits, User
from hudex_engine.model.reporting import LimitUse, PositionReport, RegisterEntry, ReportingDetails
from hudex_engine.model.vocabulary import (
    CancellationGround,
    DeliveryState,
    Origin,
    SanctionKind,
    Segment,
)
from hudex_engine.wording import Wording


class CancellationTerms(Struct, frozen=True, kw_only=True):
    """What a request to cancel a trade would lead to now, or the `obstacle` in its way."""

    ground: CancellationGround
    obstacle: Optional[Problem]
    # None if the operator has allowed a late request.
    deadline: Optional[datetime]
    fee: Decimal
    consent_minutes: int
    # What the price is judged against, and the distance in percent at which it is an obvious error.
    reference: Optional[Decimal]
    reference_name: str
    deviation: Optional[Decimal]
    threshold: Optional[Decimal]
    # That of the reference's name.
    wording: Optional[Wording] = None


class MarginPart(Struct, frozen=True, kw_only=True):
    """MW that were held since the previous price, or that came in one way since then.

    `value` is their worth at the prices that they came at. Both are negative for a short part.
    Its margin is quantity times hours times the line's price, less `value`.
    """

    origin: Origin
    quantity: int
    value: Decimal


class MarginLine(Struct, frozen=True, kw_only=True):
    """One position's variation margin. A positive amount is paid to the member."""

    contract: str
    account: str
    net: int
    hours: int
    previous: Optional[Decimal]
    price: Decimal
    amount: Decimal
    parts: Tuple[MarginPart, ...] = ()


class GasInvoice(Struct, frozen=True, kw_only=True):
    """A contract's part of a gas day, at its final price. A positive amount goes to the member."""

    contract: str
    quantity: int
    hours: int
    price: Decimal
    amount: Decimal


class Statement(Struct, frozen=True, kw_only=True):
    """A member's money on one day. `total` is its margin less its fees, and `payment` adds gas."""

    day: date
    lines: Tuple[MarginLine, ...]
    trade_fees: Decimal
    otc_fees: Decimal
    administration_fees: Decimal
    gas: Tuple[GasInvoice, ...] = ()
    deposits: Decimal = Decimal("0.00")
    # After the day's last close. There is no collateral without an account.
    initial_margin: Optional[Decimal] = None
    collateral: Optional[Decimal] = None
    # A market maker's. They are already inside `trade_fees` and `administration_fees`.
    maker_discount: Decimal = Decimal("0.00")
    maker_penalty: Decimal = Decimal("0.00")

    @property
    def margin(self) -> Decimal:
        return sum((line.amount for line in self.lines), Decimal("0.00"))

    @property
    def total(self) -> Decimal:
        return self.margin - self.trade_fees - self.otc_fees - self.administration_fees

    @property
    def payment(self) -> Decimal:
        return sum((each.amount for each in self.gas), self.total)


class Delivery(Struct, frozen=True, kw_only=True):
    """A power position that can be delivered physically. The member delivers negative MW."""

    contract: str
    position: int
    quantity: int
    # None until it is asked for.
    state: Optional[DeliveryState]
    last_request_day: date
    first_day: date
    # Its days without a HUPX auction, which settle in cash whatever was asked.
    cash_days: Tuple[date, ...] = ()


class Nomination(Struct, frozen=True, kw_only=True):
    """A member's net MW for one gas day, as the clearing house sends it to FGSZ."""

    gas_day: date
    quantity: int
    hours: int
    # The member's side, which must be the same and be sent before the gas day begins.
    sent: Optional[int] = None
    begins: Optional[datetime] = None


class Clearing(Struct, frozen=True, kw_only=True):
    """A member's latest statements and nominations, oldest first, and its deliveries."""

    member: str
    statements: Tuple[Statement, ...]
    deliveries: Tuple[Delivery, ...]
    nominations: Tuple[Nomination, ...]
    # The next gas days, as the positions stand now.
    coming: Tuple[Nomination, ...] = ()
    nominates_automatically: bool = True


class Sanction(Struct, frozen=True, kw_only=True):
    """A sanction that a member has had."""

    at: datetime
    kind: SanctionKind
    reason: str
    fine_huf: int
    segment: Optional[Segment] = None


class Compliance(Struct, frozen=True, kw_only=True):
    """For how much of the agreed time, in a contract's latest session, a maker quoted as agreed."""

    contract: str
    due_seconds: int
    quoted_seconds: int
    requested_until: Optional[datetime] = None


class MakerDay(Struct, frozen=True, kw_only=True):
    """How a market maker kept its duties in one session of a segment, and what that brought."""

    day: date
    segment: Segment
    final: bool
    presence_percent: Optional[Decimal]
    traded: int
    fees: Decimal
    kept: bool
    discount: Decimal
    penalty: Decimal


class MemberLimitUse(Struct, frozen=True, kw_only=True):
    """One of a member's own limits, and what counts against it now."""

    limit: MemberLimit
    exposure: int
    period_volume: int
    period_value: Decimal
    period_ends: Optional[datetime]


class TraderRecord(Struct, frozen=True, kw_only=True):
    """A trader, with the limits that their member has set, and their refused orders by code."""

    user: User
    logged_in: bool
    limits: TraderLimits
    refusals: Dict[str, int]


class MemberRecord(Struct, frozen=True, kw_only=True):
    """A member's standing."""

    member: Member
    suspended: Tuple[Segment, ...]
    restricted: bool
    traders: Tuple[TraderRecord, ...]
    sanctions: Tuple[Sanction, ...]
    compliance: Tuple[Compliance, ...]
    maker_scheme: Optional[MakerScheme] = None
    maker_days: Tuple[MakerDay, ...] = ()
    limits: Tuple[MemberLimitUse, ...] = ()
    supervisors: Tuple[str, ...] = ()
    throttle: Optional[int] = None
    restricted_in: Tuple[Segment, ...] = ()
    back_offices: Tuple[TraderRecord, ...] = ()


class Reporting(Struct, frozen=True, kw_only=True):
    """Position reports, oldest first, and the use of the limits. Made-up details are filled in."""

    limits: Tuple[LimitUse, ...]
    reports: Tuple[PositionReport, ...] = ()
    details: Optional[ReportingDetails] = None
    register: Tuple[RegisterEntry, ...] = ()
    # The short codes in use for which the reports have made-up identifiers.
    unregistered: Tuple[str, ...] = ()


class SpotDay(Struct, frozen=True, kw_only=True):
    """A delivery day's day-ahead prices: HUPX's hours from midnight, their means, and CEEGEX's.

    A price is None where it is not known. A weekend has no peak.
    """

    day: date
    hours: Tuple[Optional[Decimal], ...]
    base: Optional[Decimal]
    peak: Optional[Decimal]
    gas: Optional[Decimal]


class SpotIndex(Struct, frozen=True, kw_only=True):
    """The sum and the mean of a power contract's day-ahead prices so far, and its final price."""

    contract: str
    hours: int
    priced_hours: int
    total: Decimal
    mean: Optional[Decimal]
    final: Optional[Decimal]


class DayAhead(Struct, frozen=True, kw_only=True):
    """Day-ahead prices, oldest first. `contracts` settle on them, now or in the last two months."""

    days: Tuple[SpotDay, ...]
    contracts: Tuple[str, ...]
    index: Optional[SpotIndex] = None
