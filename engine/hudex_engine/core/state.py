"""Everything that the exchange remembers, as plain data that a snapshot can hold."""

from __future__ import annotations

from bisect import bisect_right
from datetime import date, datetime
from typing import Dict, List, Optional, Tuple

from msgspec import Struct, field

from hudex_engine.core.classwork.records import ClassRecords
from hudex_engine.core.clearing.accounts import ClearingAccount
from hudex_engine.core.clearing.positions import Portfolio
from hudex_engine.core.collateral.records import CollateralAccount, Risk
from hudex_engine.core.course.records import CourseRecords
from hudex_engine.core.limits.records import LimitRecord
from hudex_engine.core.market.events import ExchangeCreated, NoticeSent
from hudex_engine.core.market_making.events import MakerAssessed
from hudex_engine.core.market_making.records import Maker
from hudex_engine.core.membership.events import MemberSanctioned, RequestHandled
from hudex_engine.core.orders.events import OtrAssessed
from hudex_engine.core.orders.otr import Tally
from hudex_engine.core.procedures.records import Docket
from hudex_engine.core.regulatory.records import Reporting
from hudex_engine.core.settlement.events import IndicationAdded, VenueDataAdded
from hudex_engine.core.settlement.session import RestingInterval, Session
from hudex_engine.core.settlement.spot import SpotPrices
from hudex_engine.core.trades.events import MalfunctionDeclared
from hudex_engine.core.world.records import WorldState
from hudex_engine.model.contracts import Contract
from hudex_engine.model.hedging import Exposure
from hudex_engine.model.members import Member, TraderLimits, User
from hudex_engine.model.orders import Halt, Order, Trade
from hudex_engine.model.procedures import Ground
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.settlement import Explanation
from hudex_engine.model.times import ONE_SECOND, local_day
from hudex_engine.model.vocabulary import SEGMENTS, Phase, Segment, Side

# Older history is in the journal only, so that memory and start-up time stay flat.
KEPT_MARKET_TRADES = 10_000
KEPT_MEMBER_TRADES = 1_000
KEPT_ENDED_ORDERS = 500
KEPT_NOTICES = 500
KEPT_SETTLEMENTS = 260
KEPT_INTERVENTIONS = 100
KEPT_REQUESTS = 100


class MessageWindow(Struct):
    """The times of the accepted messages that a throttle or a trader's limit counts."""

    times: List[datetime] = []

    def count(self, now: datetime) -> int:
        return len(self.times) - bisect_right(self.times, now - ONE_SECOND)

    def first_expiry(self, count: int) -> datetime:
        """When the oldest of the last `count` messages stops counting."""
        return self.times[-count] + ONE_SECOND

    def is_full(self, now: datetime, limit: int) -> bool:
        return len(self.times) >= limit and self.count(now) >= limit

    def add(self, now: datetime) -> None:
        times, too_old = self.times, now - ONE_SECOND
        times.append(now)
        while times[0] <= too_old:
            del times[0]


class MemberState(Struct):
    member: Member
    suspended: Tuple[Segment, ...] = ()
    suspended_as_sanction: bool = False
    # The segments of each other ground that the operator has stated.
    grounds: Dict[Ground, Tuple[Segment, ...]] = {}
    restricted: Tuple[Segment, ...] = ()
    sanctions: List[MemberSanctioned] = []
    portfolio: Portfolio = field(default_factory=Portfolio)
    account: ClearingAccount = field(default_factory=ClearingAccount)
    messages: MessageWindow = field(default_factory=MessageWindow)
    # The operator's throttle on this member alone.
    throttle: Optional[int] = None
    limits: List[LimitRecord] = []
    supervisors: Tuple[str, ...] = ()
    # Its positions from the trades up to this one were taken away for a class scenario.
    wiped_up_to: int = 0
    maker: Optional[Maker] = None
    maker_days: List[MakerAssessed] = []
    # Today's tallies, by segment and by contract.
    segment_otr: Dict[Segment, Tally] = {}
    contract_otr: Dict[Segment, Dict[str, Tally]] = {}
    month_otr: List[OtrAssessed] = []
    trades: List[int] = []
    ended_orders: List[Order] = []
    reporting: Reporting = field(default_factory=Reporting)
    collateral: CollateralAccount = field(default_factory=CollateralAccount)
    exposures: Dict[str, Exposure] = {}

    @property
    def suspended_in(self) -> tuple[Segment, ...]:
        """On any ground."""
        barred = sum(self.grounds.values(), self.suspended + self.collateral.suspended)
        return tuple(each for each in SEGMENTS if each in barred)

    def throttle_under(self, rules: Rulebook) -> int:
        everyones = rules.orders.messages_per_second
        return min(self.throttle or everyones, everyones)

    def may_trade(self, segment: Segment) -> bool:
        barred = segment in self.suspended_in or segment in self.restricted
        return segment in self.member.segments and not barred


class UserState(Struct):
    user: User
    logged_in: bool = False
    cancel_on_disconnect: bool = False
    limits: TraderLimits = field(default_factory=TraderLimits)
    messages: MessageWindow = field(default_factory=MessageWindow)
    # Contract, side, price and quantity of the last order, and how often in a row it came.
    last_order: Optional[Tuple[str, Side, int, int]] = None
    repeats: int = 0
    refusals: Dict[str, int] = {}
    series: str = ""
    handled: Dict[int, RequestHandled] = {}


class ShownOrder(Struct, frozen=True):
    entry: int
    side: Side
    price: int
    quantity: int


class Listing(Struct):
    contract: Contract
    # These four are of the latest session; they are cleared when the next one opens.
    last_price: Optional[int] = None
    last_quantity: int = 0
    volume: int = 0
    otc_volume: int = 0
    # The book as it stood when a halt began. None unless halted.
    halted_book: Optional[List[ShownOrder]] = None
    # When each halt of the latest session began and, once it has, ended.
    halts: List[Tuple[datetime, Optional[datetime]]] = []


class Notice(Struct, frozen=True):
    number: int
    at: datetime
    sent: NoticeSent


class Pricing(Struct):
    """What the settlement prices are made from, and how the latest were made."""

    spot: SpotPrices = field(default_factory=SpotPrices)
    # Today's, by contract.
    indications: Dict[str, List[IndicationAdded]] = {}
    venues: Dict[str, List[VenueDataAdded]] = {}
    manual_approval: bool = False
    waiting: Dict[Segment, Dict[str, Explanation]] = {}
    published: Dict[Segment, Dict[str, Explanation]] = {}
    # The day on which each finished contract got its final price.
    final: Dict[str, date] = {}
    anchors: Dict[str, int] = {}
    # The latest published prices of each unfinished contract, by day.
    history: Dict[str, Dict[date, int]] = {}
    references: Dict[Segment, Dict[date, Dict[str, int]]] = {}


class State(Struct):
    now: datetime
    day: date
    first_day: date
    rules: Rulebook
    seed: Optional[int]
    members: Dict[str, MemberState]
    users: Dict[str, UserState]
    phases: Dict[Segment, Phase]
    sessions: Dict[Segment, Session]
    speed: int = 0
    listings: Dict[str, Listing] = {}
    settlement_prices: Dict[str, int] = {}
    pricing: Pricing = field(default_factory=Pricing)
    halts: List[Halt] = []
    orders: Dict[int, Order] = {}
    trades: Dict[int, Trade] = {}
    # The time by which each open request to cancel a trade must be answered.
    open_requests: Dict[int, datetime] = {}
    malfunctions: List[MalfunctionDeclared] = []
    procedures: Docket = field(default_factory=Docket)
    risk: Risk = field(default_factory=Risk)
    classwork: ClassRecords = field(default_factory=ClassRecords)
    course: CourseRecords = field(default_factory=CourseRecords)
    # The delivery days for which HUPX holds no auction.
    failed_auctions: List[date] = []
    world: WorldState = field(default_factory=WorldState)
    notices: List[Notice] = []
    last_order_id: int = 0
    last_entry: int = 0
    last_trade: int = 0


def first_state(created: ExchangeCreated) -> State:
    return State(
        now=created.at,
        day=local_day(created.at),
        first_day=local_day(created.at),
        rules=created.rules,
        seed=created.seed,
        members={member.name: MemberState(member) for member in created.roster.members},
        users={user.name: UserState(user) for user in created.roster.users},
        phases=dict.fromkeys(SEGMENTS, "inactive"),
        sessions={segment: Session(created.at, created.at) for segment in SEGMENTS},
    )


def interval_so_far(state: State, order: Order) -> RestingInterval | None:
    """How a resting order has stood unchanged until now, if the market is open."""
    return _interval(state, order, state.listings[order.terms.contract].contract.segment)


def _interval(state: State, order: Order, segment: Segment) -> RestingInterval | None:
    if order.since is None or order.since >= state.now or state.phases[segment] != "open":
        return None
    session, terms = state.sessions[segment], order.terms
    start, end = session.offset(order.since), session.offset(state.now)
    return RestingInterval(
        start, end, order.id, order.entry, terms.side, order.price, order.shown, terms.member
    )


def end_interval(state: State, order: Order) -> None:
    """Call it before a resting order changes, and when the market opens or closes."""
    name = order.terms.contract
    segment = state.listings[name].contract.segment
    if interval := _interval(state, order, segment):
        state.sessions[segment].intervals.setdefault(name, []).append(interval)
    order.since = state.now
