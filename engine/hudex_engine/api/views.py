"""What the exchange shows its users. These classes are public. Times are in UTC."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Literal, Optional, Tuple, Union

from msgspec import Struct

from hudex_engine.model.members import TraderLimits
from hudex_engine.model.vocabulary import (
    Cause,
    ClearingFault,
    ClearingStatus,
    FrontEnd,
    HaltKind,
    Mood,
    OrderState,
    OrderType,
    Period,
    Phase,
    Profile,
    Purpose,
    Role,
    Segment,
    Side,
    Validity,
)
from hudex_engine.wording import Wording


class _View(Struct, frozen=True, tag=True, tag_field="update", gc=False):
    pass


class Quote(_View, frozen=True, kw_only=True):
    """One anonymous order in a book. A lower `entry` is ahead; quantity 0 means it has left."""

    contract: str
    entry: int
    side: Side
    price: Decimal
    quantity: int


class Contract(_View, frozen=True, kw_only=True):
    """A contract's terms and, while it is listed, its phase and prices."""

    name: str
    segment: Segment
    product: str
    profile: Profile
    period: Period
    first_day: date
    last_day: date
    hours: int
    last_trading_day: date
    warning_percent: Decimal
    # None if it is not listed.
    phase: Optional[Phase] = None
    settlement: Optional[Decimal] = None
    # The settlement price before that one, from its close until the next opening.
    settlement_before: Optional[Decimal] = None
    collar_low: Optional[Decimal] = None
    collar_high: Optional[Decimal] = None
    last: Optional[Decimal] = None
    last_quantity: int = 0
    volume: int = 0
    otc_volume: int = 0
    open_interest: int = 0
    # The orders that stood when the halt began, best first on each side.
    halted_book: Tuple[Quote, ...] = ()
    # Made up, with a valid check digit. An order can give it in place of the name.
    isin: str = ""


class ContractRemoved(_View, frozen=True, kw_only=True):
    """The contract is no longer listed."""

    name: str


class Order(_View, frozen=True, kw_only=True):
    """An order of the user's member. `entry` is that of its Quote, or 0 if it is not on show."""

    id: int
    ref: str
    member: str
    user: str
    account: str
    contract: str
    side: Side
    type: OrderType
    validity: Validity
    price: Decimal
    remaining: int
    filled: int
    visible: Optional[int]
    state: OrderState
    cause: Optional[Cause]
    entry: int
    entered_at: datetime
    expires_at: datetime
    purpose: Purpose
    client_id: str
    decision_maker: str
    execution_maker: str
    algo_id: str
    liquidity_provision: bool
    # In both legs of a spread, the id of the first leg's order.
    spread: int = 0

    @property
    def live(self) -> bool:
        return self.state in ("firm", "withheld")


class Trade(_View, frozen=True, kw_only=True):
    """A trade as the whole market sees it. It is sent again if it is cancelled."""

    number: int
    at: datetime
    contract: str
    price: Decimal
    quantity: int
    # None for an OTC trade that was registered for clearing.
    aggressor: Optional[Side]
    cancelled: bool


class Fill(_View, frozen=True, kw_only=True):
    """A member's own side of a trade. It is sent again when its status or request changes.

    `request` is about cancelling it: the member has "asked", it has "to_answer", or it "stands".
    """

    trade: int
    at: datetime
    contract: str
    side: Side
    price: Decimal
    quantity: int
    hours: int
    aggressor: bool
    member: str
    user: str
    account: str
    order_id: int
    otc: bool
    fee: Decimal
    status: ClearingStatus
    request: Optional[Literal["asked", "to_answer", "stands"]]
    answer_by: Optional[datetime]
    # These two are as in its Order.
    spread: int = 0
    ref: str = ""

    @property
    def cancelled(self) -> bool:
        return self.status in ("cancelled", "refused")


class Position(_View, frozen=True, kw_only=True):
    """MW bought, sold and cascaded in one contract and account, and their value in EUR."""

    member: str
    account: str
    contract: str
    profile: Profile
    period: Period
    first_day: date
    last_day: date
    hours: int
    settlement: Optional[Decimal]
    bought: int
    sold: int
    bought_value: Decimal
    sold_value: Decimal
    cascaded: int
    cascaded_value: Decimal

    @property
    def net(self) -> int:
        return self.bought - self.sold + self.cascaded

    def profit_at(self, price: Decimal) -> Decimal:
        """Profit in EUR, before fees, if what is open were closed at this price."""
        cost = self.bought_value - self.sold_value + self.cascaded_value
        return self.net * self.hours * price - cost


class PositionRemoved(_View, frozen=True, kw_only=True):
    """The position has cascaded, been delivered, or had all its trades cancelled."""

    member: str
    account: str
    contract: str


class Balance(_View, frozen=True, kw_only=True):
    """A member's money in EUR, and its standing with the clearing houses.

    `realised`, `margin` and `fees` are totals since the exchange began. `realised` is from ended
    positions, and `margin` is variation margin.
    """

    member: str
    realised: Decimal
    margin: Decimal
    fees: Decimal
    # What its delivered and expired gas is worth at CEEGEX's prices, beyond what it pays for it.
    gas_result: Decimal = Decimal("0.00")
    # After fees, at midnight.
    profit_before_today: Decimal = Decimal("0.00")
    # None for a simulated member.
    initial_margin: Optional[Decimal] = None
    # None without an account.
    collateral: Optional[Decimal] = None
    # What is still due of a margin call, and by when.
    call: Decimal = Decimal("0.00")
    call_due: Optional[datetime] = None
    # None if it clears its own power trades.
    clearing_member: Optional[str] = None
    excluded: bool = False
    # Why the clearing house has had it suspended.
    fault: Optional[ClearingFault] = None
    closing_out: bool = False


class Otr(_View, frozen=True, kw_only=True):
    """Today's order-to-trade ratio in a segment or, without limits, in one contract."""

    member: str
    segment: Segment
    contract: Optional[str]
    inserts: int
    removes: int
    updates: int
    weighted_actions: int
    action_volume: int
    trades: int
    traded_volume: int
    by_number: Decimal
    by_volume: Decimal
    number_limit: Optional[int]
    volume_limit: Optional[int]
    over_limit: bool


class Throttle(_View, frozen=True, kw_only=True):
    """The member's counted messages in the last second of the exchange's clock."""

    used: int
    limit: int


class Notice(_View, frozen=True, kw_only=True):
    """A message from the exchange. `member` is None unless it is for one member."""

    at: datetime
    kind: str
    text: str
    facts: Dict[str, str]
    member: Optional[str]
    operator_only: bool
    wording: Optional[Wording] = None


class Headline(_View, frozen=True, kw_only=True):
    """News that moves the simulated members' prices. It is invented, like the prices."""

    at: datetime
    text: str
    segments: Tuple[Segment, ...]
    # None where the operator wrote the text.
    wording: Optional[Wording] = None
    # Which way it moves prices, if it says.
    rising: Optional[bool] = None
    # The deliveries that it concerns, unless it concerns all.
    first_day: Optional[date] = None
    last_day: Optional[date] = None


class Clock(_View, frozen=True, kw_only=True):
    """The exchange's time, and its speed as a multiple of real time."""

    now: datetime
    speed: int


class Reset(_View, frozen=True):
    """Forget everything: the whole snapshot follows."""


class NewDay(_View, frozen=True, kw_only=True):
    """Midnight has passed, and all order-to-trade ratios start afresh."""

    day: date


class Halt(Struct, frozen=True, kw_only=True):
    """A halt in force. With no segment, product or contract it covers the whole market."""

    segment: Optional[Segment]
    product: Optional[str]
    contract: Optional[str]
    title: str
    kind: HaltKind
    ends_at: Optional[datetime]
    wording: Optional[Wording] = None


class SegmentStatus(Struct, frozen=True, kw_only=True):
    """A segment's phase, when its schedule next changes it, and its sane price band."""

    phase: Phase
    next_change: datetime
    opens: str
    closes: str
    sane_low: Decimal
    sane_high: Decimal
    clearing_house: str
    # The day of the latest published settlement, and whether another waits for approval.
    settled: Optional[date]
    awaiting_approval: bool


class Status(_View, frozen=True, kw_only=True):
    """The market as a whole, and the rulebook's limits on an order."""

    rules: str
    segments: Dict[Segment, SegmentStatus]
    halts: Tuple[Halt, ...]
    manual_approval: bool
    first_day: date
    # None on an exchange without simulated members.
    mood: Optional[Mood]
    price_step: Decimal
    min_price: Decimal
    max_price: Decimal
    min_quantity: int
    max_quantity: int
    # It grows whenever day-ahead prices arrive. DescribeDayAhead gives them.
    spot_revision: int = 0
    # Whether DealSpread is allowed in power.
    spreads: bool = False


class Identity(_View, frozen=True, kw_only=True):
    """Who is logged in, with the defaults and limits that apply to their orders."""

    user: str
    role: Role
    front_end: FrontEnd
    purpose: Purpose
    decision_maker: str
    execution_maker: str
    limits: TraderLimits
    member: str = ""
    market_maker: bool = False
    hupx_member: bool = False
    accounts: Tuple[str, ...] = ()
    algo_ids: Tuple[str, ...] = ()
    # Where it may not trade: suspended, restricted or not admitted.
    suspended: Tuple[Segment, ...] = ()
    restricted: bool = False
    # Only the operator is told who the members are.
    members: Tuple[str, ...] = ()


Update = Union[
    Balance,
    Clock,
    Contract,
    ContractRemoved,
    Fill,
    Headline,
    Identity,
    NewDay,
    Notice,
    Order,
    Otr,
    Position,
    PositionRemoved,
    Quote,
    Reset,
    Status,
    Throttle,
    Trade,
]
