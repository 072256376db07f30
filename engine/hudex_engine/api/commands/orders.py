"""A trader's commands on orders."""

from __future__ import annotations

from datetime import datetime
from decimal import Decimal
from typing import Optional, Union

from hudex_engine.api.commands.base import Request
from hudex_engine.model.members import TraderLimits
from hudex_engine.model.vocabulary import (
    OrderType,
    Purpose,
    Side,
    Validity,
)


class SubmitOrder(Request, frozen=True, kw_only=True):
    """Enter an order. A purpose or a maker that is left as None takes the user's default."""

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


class DealSpread(Request, frozen=True, kw_only=True):
    """Deal two power contracts at once, or neither. To buy is to buy the first and sell the second.

    `price` limits the first's price less the second's. It is fill-and-kill. The reply has the
    first leg's order, and the fills of both.
    """

    first: str
    second: str
    side: Side
    price: Decimal
    quantity: Union[int, Decimal]
    confirm: bool = False
    ref: str = ""
    account: Optional[str] = None
    purpose: Optional[Purpose] = None
    client_id: Optional[str] = None
    decision_maker: Optional[str] = None
    execution_maker: Optional[str] = None
    algo_id: Optional[str] = None


class ModifyOrder(Request, frozen=True, kw_only=True):
    """Change an order's price or remaining quantity.

    With `if_remaining`, the change is refused if the remaining quantity is no longer that,
    so that it cannot cross a fill on its way.
    """

    order_id: int
    price: Optional[Decimal] = None
    quantity: Union[int, Decimal, None] = None
    if_remaining: Optional[int] = None
    confirm: bool = False


class FirmOrder(Request, frozen=True, kw_only=True):
    """Send a withheld order to the market, as a new submission."""

    order_id: int
    confirm: bool = False


class WithholdOrder(Request, frozen=True, kw_only=True):
    """Take an order off the market and keep it."""

    order_id: int


class CancelOrder(Request, frozen=True, kw_only=True):
    """Cancel a firm or withheld order."""

    order_id: int


class CancelOrders(Request, frozen=True, kw_only=True):
    """Cancel the member's live orders that match all that is given. Give at least one.

    A `ref` that no live order has is refused. The reply has the last order that was cancelled.
    """

    ref: Optional[str] = None
    contract: Optional[str] = None
    side: Optional[Side] = None


class CancelAllOrders(Request, frozen=True):
    """The kill function: cancel every order of the user's member."""


class SetTraderLimits(Request, frozen=True, kw_only=True):
    """Replace the member's own limits for one of its traders."""

    trader: str
    limits: TraderLimits


OrderCommand = Union[
    SubmitOrder,
    DealSpread,
    ModifyOrder,
    FirmOrder,
    WithholdOrder,
    CancelOrder,
    CancelOrders,
    CancelAllOrders,
]
