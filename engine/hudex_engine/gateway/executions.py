"""Each event of an order, one by one. The feed gives only the state that they add up to."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import Literal, NamedTuple

from hudex_engine.core.event import Event
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.orders import events
from hudex_engine.core.trades.events import OtcTradeRegistered, TradeCancelled
from hudex_engine.model.orders import Order, Trade
from hudex_engine.model.vocabulary import Side

Kind = Literal[
    "entered",
    "modified",
    "firmed",
    "withheld",
    "cancelled",
    "expired",
    "rescheduled",
    "traded",
    "trade_cancelled",
]
_KINDS: dict[type, Kind] = {
    events.OrderEntered: "entered",
    events.OrderModified: "modified",
    events.OrderFirmed: "firmed",
    events.OrderWithheld: "withheld",
    events.OrderCancelled: "cancelled",
    events.OrderExpired: "expired",
    events.OrderRescheduled: "rescheduled",
    events.TradeMade: "traded",
    OtcTradeRegistered: "traded",
    TradeCancelled: "trade_cancelled",
}


class Execution(NamedTuple):
    """Use it at once, since the order and the trade go on changing."""

    kind: Kind
    member: str
    # 0 for an OTC trade.
    order_id: int
    # None for that too, and if a cancelled trade's order has ended.
    order: Order | None
    # The user who asked for it, if one did.
    by: str | None = None
    trade: Trade | None = None
    side: Side | None = None


def executions(
    ledger: Ledger, event: Event, touched: object, members: Container[str]
) -> Iterator[Execution]:
    """Those of these members in an event that has just been applied."""
    kind = _KINDS.get(type(event))
    if kind and type(touched) is Order and touched.terms.member in members:
        by = touched.terms.user if kind == "entered" else getattr(event, "by", None)
        yield Execution(kind, touched.terms.member, touched.id, touched, by)
    elif kind and type(touched) is Trade:
        orders = ledger.changes.orders if kind == "traded" else ledger.state.orders
        for side, party in touched.sides:
            if party.member in members:
                order = orders.get(party.order_id)
                yield Execution(kind, party.member, party.order_id, order, None, touched, side)
