"""Everything that a user can ask of the exchange. These classes are public."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Optional, Union

from msgspec import Struct

from engine.model.members import TraderLimits
from engine.model.terms import (
    HaltKind,
    IndicationSource,
    OrderType,
    Purpose,
    Segment,
    Side,
    Validity,
    VenueKind,
)


class _Command(Struct, frozen=True, tag=True, tag_field="command", forbid_unknown_fields=True):
    pass


class SubmitOrder(_Command, frozen=True, kw_only=True):
    """Enter an order. A field left as None takes the user's default."""

    contract: str
    side: Side
    price: Decimal
    # A fraction gets as far as the checks, which refuse it in its turn as `bad_quantity`.
    quantity: Union[int, Decimal]
    type: OrderType = "firm"
    visible: Union[int, Decimal, None] = None
    validity: Validity = "day"
    until: Optional[datetime] = None
    withheld: bool = False
    confirm: bool = False
    ref: str = ""
    account: Optional[str] = None
    purpose: Optional[Purpose] = None
    client_id: Optional[str] = None
    decision_maker: Optional[str] = None
    execution_maker: Optional[str] = None
    algo_id: Optional[str] = None
    liquidity_provision: bool = False


class ModifyOrder(_Command, frozen=True, kw_only=True):
    """Change an order's price or remaining quantity.

    With `if_remaining`, the change is refused if the remaining quantity is no longer that,
    so that it cannot cross a fill on its way.
    """

    order_id: int
    price: Optional[Decimal] = None
    quantity: Union[int, Decimal, None] = None
    if_remaining: Optional[int] = None
    confirm: bool = False


class FirmOrder(_Command, frozen=True, kw_only=True):
    """Send a withheld order to the market, as a new submission."""

    order_id: int
    confirm: bool = False


class WithholdOrder(_Command, frozen=True, kw_only=True):
    """Take an order off the market and keep it."""

    order_id: int


class CancelOrder(_Command, frozen=True, kw_only=True):
    """Cancel a firm or withheld order."""

    order_id: int


class CancelAllOrders(_Command, frozen=True):
    """The kill function: cancel every order of the user's member."""


class SetTraderLimits(_Command, frozen=True, kw_only=True):
    """Replace the member's own limits for one of its traders."""

    trader: str
    limits: TraderLimits


class DescribeContract(_Command, frozen=True, kw_only=True):
    """Ask for the size and expiry of any contract, listed or not."""

    contract: str


class HaltTrading(_Command, frozen=True, kw_only=True):
    """Operator: halt one segment, product or contract, or with none given the whole market."""

    segment: Optional[Segment] = None
    product: Optional[str] = None
    contract: Optional[str] = None
    kind: HaltKind = "technical"


class ResumeTrading(_Command, frozen=True, kw_only=True):
    """Operator: end the halt of exactly this scope. A suspension ends after its notice."""

    segment: Optional[Segment] = None
    product: Optional[str] = None
    contract: Optional[str] = None


class SuspendMember(_Command, frozen=True, kw_only=True):
    """Operator: suspend a member from one segment, or from both."""

    member: str
    segment: Optional[Segment] = None


class ReinstateMember(_Command, frozen=True, kw_only=True):
    """Operator: end a member's suspension."""

    member: str
    segment: Optional[Segment] = None


class RegisterAlgo(_Command, frozen=True, kw_only=True):
    """Operator: let a member use an algo id."""

    member: str
    algo_id: str


class SetSettlementPrices(_Command, frozen=True, kw_only=True):
    """Operator: publish these contracts' latest settlement prices."""

    prices: Dict[str, Decimal]


class SetThreshold(_Command, frozen=True, kw_only=True):
    """Operator: change a threshold, named by its rulebook key. None removes an optional one."""

    key: str
    value: Optional[Decimal]


class SetClockSpeed(_Command, frozen=True, kw_only=True):
    """Operator: run the clock at this multiple of real time. 0 pauses it."""

    speed: int


class MoveClock(_Command, frozen=True, kw_only=True):
    """Operator: move the clock on, running all that falls due up to and including then."""

    to: datetime


class SkipToNextPhase(_Command, frozen=True):
    """Operator: move the clock on to the next scheduled change of phase in either segment."""


class CancelTrade(_Command, frozen=True, kw_only=True):
    """Ask for the cancellation of one of the member's trades."""

    trade: int


class AnswerCancellation(_Command, frozen=True, kw_only=True):
    """Agree to, or refuse, the counterparty's request to cancel a trade."""

    trade: int
    agree: bool


class RequestDelivery(_Command, frozen=True, kw_only=True):
    """Ask for physical delivery of this many MW of a power position. 0 withdraws the request."""

    contract: str
    quantity: int


class ConfirmDelivery(_Command, frozen=True, kw_only=True):
    """Confirm a request for physical delivery. Unconfirmed, the position settles in cash."""

    contract: str


class AllowLateRequest(_Command, frozen=True, kw_only=True):
    """Operator: let either party ask for this trade's cancellation after the time limit."""

    trade: int


class DeclareMalfunction(_Command, frozen=True, kw_only=True):
    """Operator: declare that the system malfunctioned in this period, both ends included."""

    start: datetime
    end: datetime


class RefuseClearing(_Command, frozen=True, kw_only=True):
    """Operator, for the clearing house: refuse a pending trade, which cancels it."""

    trade: int


class RegisterOtcTrade(_Command, frozen=True, kw_only=True):
    """Operator: register for clearing a trade that two members made off the exchange."""

    buyer: str
    seller: str
    contract: str
    price: Decimal
    quantity: Union[int, Decimal]
    buyer_account: Optional[str] = None
    seller_account: Optional[str] = None


class AddIndication(_Command, frozen=True, kw_only=True):
    """Operator: record a member's or a broker's indication for today's settlement."""

    contract: str
    source: IndicationSource
    price: Decimal


class AddVenueData(_Command, frozen=True, kw_only=True):
    """Operator: record another venue's trade, bid or ask in power, or its price change in gas."""

    contract: str
    kind: VenueKind
    price: Decimal
    quantity: Union[int, Decimal]


class SetSpotPrices(_Command, frozen=True, kw_only=True):
    """Operator: load HUPX day-ahead prices by the hour's start, and CEEGEX prices by gas day."""

    power: Dict[datetime, Decimal] = {}
    gas: Dict[date, Decimal] = {}


class SetSettlementApproval(_Command, frozen=True, kw_only=True):
    """Operator: with `manual`, settlement prices wait for approval, until midnight at most."""

    manual: bool


class ApproveSettlement(_Command, frozen=True, kw_only=True):
    """Operator: publish the waiting settlement prices, with these ones amended."""

    segment: Segment
    prices: Dict[str, Decimal] = {}


class RerunSettlement(_Command, frozen=True, kw_only=True):
    """Operator: compute today's settlement prices again, as after a cancelled trade."""

    segment: Segment


class DescribeCancellation(_Command, frozen=True, kw_only=True):
    """Ask what a request to cancel this trade would lead to now."""

    trade: int


class ExplainSettlement(_Command, frozen=True, kw_only=True):
    """Ask how the latest settlement prices came about: all, or one contract's with its inputs.

    With `waiting`, the operator gets those that wait for approval.
    """

    contract: Optional[str] = None
    waiting: bool = False


class DescribeClearing(_Command, frozen=True, kw_only=True):
    """Ask for the member's statements, deliveries and nominations. The operator names a member."""

    member: Optional[str] = None


OrderCommand = Union[
    SubmitOrder, ModifyOrder, FirmOrder, WithholdOrder, CancelOrder, CancelAllOrders
]
AdminCommand = Union[
    SetTraderLimits,
    HaltTrading,
    ResumeTrading,
    SuspendMember,
    ReinstateMember,
    RegisterAlgo,
    SetSettlementPrices,
    SetThreshold,
    SetClockSpeed,
]
ClearingCommand = Union[
    CancelTrade,
    AnswerCancellation,
    RequestDelivery,
    ConfirmDelivery,
    AllowLateRequest,
    DeclareMalfunction,
    RefuseClearing,
    RegisterOtcTrade,
    AddIndication,
    AddVenueData,
    SetSpotPrices,
    SetSettlementApproval,
    ApproveSettlement,
    RerunSettlement,
]
Query = Union[DescribeContract, DescribeCancellation, ExplainSettlement, DescribeClearing]
Command = Union[OrderCommand, AdminCommand, ClearingCommand, Query, MoveClock, SkipToNextPhase]
