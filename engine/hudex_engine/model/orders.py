"""Orders, trades and halts as the engine keeps them. Prices are in cents.

There are many of them and they form no cycles, so `gc=False` keeps them from the collector.
"""

from __future__ import annotations

from datetime import datetime
from typing import Optional

from msgspec import Struct

from hudex_engine.model.contracts import Contract
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.vocabulary import (
    SEGMENT_WORDS,
    Cause,
    ClearingStatus,
    HaltKind,
    OrderState,
    OrderType,
    Purpose,
    Segment,
    Side,
    Validity,
)
from hudex_engine.wording import sentence


class Mifid(Struct, frozen=True, omit_defaults=True, gc=False):
    decision_maker: str
    execution_maker: str
    purpose: Purpose = "speculative"
    client_id: str = ""
    algo_id: str = ""
    liquidity_provision: bool = False
    non_executing_broker: str = ""


class Terms(Struct, frozen=True, omit_defaults=True, gc=False):
    """What a trader cannot change in an order."""

    member: str
    user: str
    account: str
    contract: str
    side: Side
    type: OrderType
    validity: Validity
    expires_at: datetime
    mifid: Mifid
    visible: Optional[int] = None
    ref: str = ""
    until: Optional[datetime] = None
    # In both legs of a spread, the id of the first leg's order.
    spread: int = 0


class Order(Struct, gc=False):
    id: int
    terms: Terms
    price: int
    remaining: int
    state: OrderState
    entered_at: datetime
    filled: int = 0
    # Its place in time priority and the quantity on show; both 0 while it is not in the book.
    entry: int = 0
    shown: int = 0
    cause: Optional[Cause] = None
    # Since when it has stood in the book at this price and shown quantity.
    since: Optional[datetime] = None
    # When it got its latest place in time priority.
    queued_at: Optional[datetime] = None


class Party(Struct, frozen=True, array_like=True, gc=False):
    """One side of a trade."""

    member: str
    user: str
    account: str
    # 0 for an OTC trade.
    order_id: int
    fee: int
    client_id: str = ""
    purpose: Purpose = "speculative"
    spread: int = 0
    ref: str = ""


class Trade(Struct, array_like=True, gc=False):
    number: int
    at: datetime
    contract: str
    price: int
    quantity: int
    hours: int
    segment: Segment
    # None for an OTC trade.
    aggressor: Optional[Side]
    buyer: Party
    seller: Party
    status: ClearingStatus = "pending"
    # The member who asked for its cancellation, and while that is open, until when.
    asked_by: Optional[str] = None
    answer_by: Optional[datetime] = None
    late_allowed: bool = False

    @property
    def cancelled(self) -> bool:
        return self.status in ("cancelled", "refused")

    def has_party(self, member: str) -> bool:
        return member in (self.buyer.member, self.seller.member)

    def counterparty(self, member: str) -> str:
        return self.seller.member if member == self.buyer.member else self.buyer.member

    @property
    def sides(self) -> tuple[tuple[Side, Party], tuple[Side, Party]]:
        return ("buy", self.buyer), ("sell", self.seller)


class Scope(Struct, frozen=True, omit_defaults=True):
    """What a halt covers. With nothing set, the whole market."""

    segment: Optional[Segment] = None
    product: Optional[str] = None
    contract: Optional[str] = None

    def covers(self, contract: Contract) -> bool:
        return (
            self.segment in (None, contract.segment)
            and self.product in (None, contract.product)
            and self.contract in (None, contract.name)
        )

    @property
    def title(self) -> str:
        if self.product:
            return PRODUCTS[self.product].title
        return self.contract or (
            sentence("the {segment} segment", segment=SEGMENT_WORDS[self.segment])
            if self.segment
            else sentence("all contracts")
        )


class Halt(Struct, frozen=True):
    scope: Scope
    kind: HaltKind
    ends_at: Optional[datetime] = None
