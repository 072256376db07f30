"""The facts that the journal stores.

Class and field names are the file format. Add events, or fields with defaults; rename nothing.
An event happens at the time of the ClockMoved before it.
"""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, List, Optional, Tuple, Union

from msgspec import Struct

from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import Member, Roster, TraderLimits, User
from hudex_engine.model.orders import Halt, Party, Scope, Terms
from hudex_engine.model.reporting import PositionHolder, PositionLine, ReportingDetails
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.settlement import Explanation, MarginEntry
from hudex_engine.model.vocabulary import (
    CancellationGround,
    Cause,
    DeliveryState,
    IndicationSource,
    Mood,
    Phase,
    SanctionKind,
    Segment,
    Side,
    VenueKind,
)


class _Event(Struct, frozen=True, tag=True, tag_field="event", omit_defaults=True, gc=False):
    pass


class ExchangeCreated(_Event, frozen=True):
    at: datetime
    rules: Rulebook
    roster: Roster
    # None on an exchange without simulated members.
    seed: Optional[int]


class ClockMoved(_Event, frozen=True):
    to: datetime
    # An idle clock may show up to this time unstored. If the journal ends here, it starts there.
    reserved: Optional[datetime] = None


class ClockSpeedSet(_Event, frozen=True):
    speed: int


class DayStarted(_Event, frozen=True):
    day: date


class PhaseChanged(_Event, frozen=True):
    segment: Segment
    phase: Phase


class ContractListed(_Event, frozen=True):
    """Also when a listed contract's last close moves with the trading hours."""

    contract: Contract


class ContractDelisted(_Event, frozen=True):
    contract: str


class SettlementPricesPublished(_Event, frozen=True):
    prices: Dict[str, int]
    # Contracts that get no later price.
    final: Tuple[str, ...] = ()


class RulesChanged(_Event, frozen=True):
    rules: Rulebook


class HaltSet(_Event, frozen=True):
    halt: Halt


class HaltEnded(_Event, frozen=True):
    scope: Scope


class MemberChanged(_Event, frozen=True):
    member: Member


class SuspensionChanged(_Event, frozen=True):
    member: str
    segments: Tuple[Segment, ...]


class TraderLimitsSet(_Event, frozen=True):
    trader: str
    limits: TraderLimits


class UserChanged(_Event, frozen=True):
    user: User


class MemberSanctioned(_Event, frozen=True):
    member: str
    at: datetime
    kind: SanctionKind
    reason: str
    fine_huf: int
    # None for both.
    segment: Optional[Segment] = None


class RestrictionLifted(_Event, frozen=True):
    member: str
    segment: Optional[Segment] = None


class MoodSet(_Event, frozen=True):
    at: datetime
    mood: Mood


class PricesShocked(_Event, frozen=True):
    at: datetime
    segment: Segment
    percent: Decimal


class UserLoggedIn(_Event, frozen=True):
    user: str
    cancel_on_disconnect: bool
    # A digest of the name under which a remote client numbers its requests.
    series: str = ""


class RequestHandled(_Event, frozen=True):
    """Stored with a numbered request's effects, so that it can be answered again after a crash."""

    user: str
    number: int
    order_id: int = 0
    trades: Tuple[int, ...] = ()


class OrderRefused(_Event, frozen=True):
    user: str
    command: str
    code: str
    # The command's fields as text, shortened, since they have passed no check.
    fields: Dict[str, str]


class UserLoggedOut(_Event, frozen=True):
    user: str


class NoticeSent(_Event, frozen=True):
    kind: str
    facts: Dict[str, str]
    # None for everyone.
    member: Optional[str] = None
    operator_only: bool = False


class OtrAssessed(_Event, frozen=True):
    """A member's figures at the end of a trading day, in hundredths."""

    member: str
    segment: Segment
    day: date
    by_number: int
    by_volume: int
    breach: bool


class OrderEntered(_Event, frozen=True):
    order_id: int
    terms: Terms
    price: int
    quantity: int
    withheld: bool = False


class OrderQueued(_Event, frozen=True):
    """The order, or an iceberg's next slice, joined the back of its price level."""

    order_id: int
    entry: int
    shown: int


class OrderModified(_Event, frozen=True):
    order_id: int
    by: str
    price: int
    remaining: int
    keeps_place: bool


class OrderFirmed(_Event, frozen=True):
    order_id: int
    by: str


class OrderWithheld(_Event, frozen=True):
    order_id: int
    cause: Cause
    by: Optional[str] = None


class OrderCancelled(_Event, frozen=True):
    order_id: int
    cause: Cause
    by: Optional[str] = None


class OrderRescheduled(_Event, frozen=True):
    """The trading hours changed, and with them the order's end."""

    order_id: int
    expires_at: datetime


class OrderExpired(_Event, frozen=True):
    order_id: int


class TradeMade(_Event, frozen=True):
    number: int
    contract: str
    price: int
    quantity: int
    buy_order: int
    sell_order: int
    aggressor: Side
    buy_fee: int = 0
    sell_fee: int = 0


class OtcTradeRegistered(_Event, frozen=True):
    number: int
    contract: str
    price: int
    quantity: int
    buyer: Party
    seller: Party


class CancellationRequested(_Event, frozen=True):
    trade: int
    member: str
    user: str
    fee: int
    # None if no consent is needed.
    answer_by: Optional[datetime] = None


class CancellationDeclined(_Event, frozen=True):
    trade: int
    # None if the time to answer ran out.
    by: Optional[str] = None


class TradeCancelled(_Event, frozen=True):
    trade: int
    contract: Contract
    ground: CancellationGround


class LateRequestAllowed(_Event, frozen=True):
    trade: int


class MalfunctionDeclared(_Event, frozen=True):
    start: datetime
    end: datetime
    cancel_by: datetime


class IndicationAdded(_Event, frozen=True):
    contract: str
    source: IndicationSource
    price: int


class VenueDataAdded(_Event, frozen=True):
    contract: str
    at: datetime
    kind: VenueKind
    price: int
    quantity: int


class SpotPricesLoaded(_Event, frozen=True):
    # Each Budapest day's 23 to 25 hours in quarter cents, the sum of four quarter-hour prices.
    power: Dict[date, List[Optional[int]]]
    gas: Dict[date, int]


class OldPricesDropped(_Event, frozen=True):
    contracts: Tuple[str, ...]
    spot_before: date


class ApprovalModeSet(_Event, frozen=True):
    manual: bool


class SettlementComputed(_Event, frozen=True):
    segment: Segment
    day: date
    explanations: Dict[str, Explanation]
    # The day before's prices, against which this day's trades are judged. None in a rerun.
    references: Optional[Dict[str, int]] = None


class SettlementApproved(_Event, frozen=True):
    segment: Segment
    amended: Dict[str, int]
    # The last trading day's price of power contracts that go on into delivery.
    anchors: Dict[str, int]


class MarginBooked(_Event, frozen=True):
    member: str
    lines: List[MarginEntry]


class PositionsCascaded(_Event, frozen=True):
    contract: str
    price: int
    into: Tuple[Contract, ...]


class PositionsEnded(_Event, frozen=True):
    contract: str


class DeliveryChanged(_Event, frozen=True):
    member: str
    contract: Contract
    # Positive to take power, negative to deliver it, 0 when withdrawn.
    quantity: int
    state: DeliveryState
    # Asked for without a position, so the position at delivery decides the direction.
    either_way: bool = False


class GasNominated(_Event, frozen=True):
    member: str
    gas_day: date
    quantity: int
    hours: int


class ReportingDetailsSet(_Event, frozen=True):
    member: str
    details: ReportingDetails


class PositionReportDrafted(_Event, frozen=True):
    member: str
    day: date
    entity: str
    due: datetime
    correctable_until: date
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...]


class PositionReportAmended(_Event, frozen=True):
    """After the submission, it is a correction that is sent at once."""

    member: str
    day: date
    at: datetime
    # Empty if the exchange took a cancelled trade out. Then its own lines change too.
    by: str
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...]
    drafted: Optional[Tuple[PositionLine, ...]] = None


class PositionReportSubmitted(_Event, frozen=True):
    member: str
    day: date
    at: datetime


class PositionLimitsReviewed(_Event, frozen=True):
    member: str
    # Holder, profile and maturity of each limit that is passed now.
    over: Tuple[Tuple[str, str, str], ...]


OrderEvent = Union[
    OrderEntered,
    OrderQueued,
    OrderModified,
    OrderFirmed,
    OrderWithheld,
    OrderCancelled,
    OrderExpired,
    OrderRescheduled,
    TradeMade,
]
MarketEvent = Union[
    ClockMoved,
    ClockSpeedSet,
    DayStarted,
    PhaseChanged,
    ContractListed,
    ContractDelisted,
    SettlementPricesPublished,
    RulesChanged,
    HaltSet,
    HaltEnded,
    MemberChanged,
    SuspensionChanged,
    TraderLimitsSet,
    UserChanged,
    MemberSanctioned,
    RestrictionLifted,
    MoodSet,
    PricesShocked,
    UserLoggedIn,
    UserLoggedOut,
    RequestHandled,
    OrderRefused,
    NoticeSent,
    OtrAssessed,
]
ClearingEvent = Union[
    OtcTradeRegistered,
    CancellationRequested,
    CancellationDeclined,
    TradeCancelled,
    LateRequestAllowed,
    MalfunctionDeclared,
    MarginBooked,
    PositionsCascaded,
    PositionsEnded,
    DeliveryChanged,
    GasNominated,
]
PriceEvent = Union[
    IndicationAdded,
    VenueDataAdded,
    SpotPricesLoaded,
    OldPricesDropped,
    ApprovalModeSet,
    SettlementComputed,
    SettlementApproved,
]
ReportEvent = Union[
    ReportingDetailsSet,
    PositionReportDrafted,
    PositionReportAmended,
    PositionReportSubmitted,
    PositionLimitsReviewed,
]
Event = Union[ExchangeCreated, OrderEvent, MarketEvent, ClearingEvent, PriceEvent, ReportEvent]
