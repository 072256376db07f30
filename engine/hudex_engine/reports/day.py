"""Reads one day from the journal: its order events, its trades, and the state at its end."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

from hudex_engine.core.event import Event
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.membership.events import OrderRefused
from hudex_engine.core.orders.events import (
    OrderCancelled,
    OrderEntered,
    OrderExpired,
    OrderFirmed,
    OrderModified,
    OrderRescheduled,
    OrderWithheld,
    TradeMade,
)
from hudex_engine.core.regulatory.events import PositionReportAmended, PositionReportSubmitted
from hudex_engine.core.trades.events import OtcTradeRegistered, TradeCancelled
from hudex_engine.errors import HudexError
from hudex_engine.model.orders import Order, Terms, Trade
from hudex_engine.model.settlement import Explanation
from hudex_engine.model.vocabulary import CancellationGround, Cause, OrderState, Segment, Side
from hudex_engine.store.days import StoredDay
from hudex_engine.wording import sentence


class Step(NamedTuple):
    """An order just after an event, coded as in Regulation 2017/580."""

    at: datetime
    code: str
    order_id: int
    terms: Terms
    price: int
    remaining: int
    state: OrderState
    by: str | None
    cause: Cause | None
    # Just before the event: what remained, what was on show, and its place in time priority.
    had: int
    shown: int
    entry: int
    # The place in time priority that any order had last been given.
    last_entry: int
    trade: Trade | None = None


class Refusal(NamedTuple):
    at: datetime
    member: str
    event: OrderRefused
    # The order that it was about, if that is the member's own.
    terms: Terms | None


class Cancellation(NamedTuple):
    at: datetime
    ground: CancellationGround
    trade: Trade


class Day:
    """It keeps the order events of `members` alone, or with None everyone's.

    A day that is over can still be corrected, up to the end of `corrected_until`.
    """

    def __init__(
        self, stored: StoredDay, corrected_until: date | None, members: Collection[str] | None
    ) -> None:
        self.state, happened = stored.unpack()
        if stored.day < self.state.first_day:
            raise HudexError(sentence("The exchange has no record of {day}.", day=stored.day))
        self.day, self.is_over, self._members = stored.day, corrected_until is not None, members
        self.ledger = Ledger(self.state)
        self.catalogue = self.ledger.catalogue
        self.steps: list[Step | Refusal] = []
        self.trades: dict[int, Trade] = {}
        # The previous settlement price, as each trade was made.
        self.references: dict[int, int | None] = {}
        # The buyer's and the seller's position in the contract, just before each trade.
        self.held: dict[tuple[int, Side], int] = {}
        self.cancelled: dict[int, Cancellation] = {}
        self.cancelled_later: dict[int, Cancellation] = {}
        for event in happened:
            self._apply(event)
        if corrected_until:
            self._follow_up(stored, corrected_until)

    def standing(self, segment: Segment) -> list[Trade]:
        """The trades that had not been cancelled by the day's end."""
        trades = self.trades.values()
        return [each for each in trades if each.segment == segment and not each.cancelled]

    def settlement(self, segment: Segment) -> dict[str, Explanation]:
        """What still waited for approval at midnight was published as it was."""
        pricing = self.state.pricing
        found = pricing.published.get(segment, {})
        if self.is_over:
            found = pricing.waiting.get(segment, found)
        return {name: each for name, each in found.items() if each.day == self.day}

    def _apply(self, event: Event) -> None:
        state, orders = self.state, self.state.orders
        touched: list[Order] = []
        if isinstance(event, TradeMade):
            touched = [orders[event.buy_order], orders[event.sell_order]]
        elif isinstance(event, _CHANGES):
            touched = [orders[event.order_id]]
        elif isinstance(event, TradeCancelled):
            trade = state.trades[event.trade]
            self.cancelled[event.trade] = Cancellation(state.now, event.ground, trade)
        elif isinstance(event, OrderRefused):
            self._refused(event)
        before = [(each.remaining, each.shown, each.entry) for each in touched]
        self.ledger.replay((event,))
        made = None
        if isinstance(event, OrderEntered):
            touched, before = [orders[event.order_id]], [(0, 0, 0)]
        elif isinstance(event, (TradeMade, OtcTradeRegistered)):
            made = self.trades[event.number] = state.trades[event.number]
            self.references[event.number] = state.settlement_prices.get(event.contract)
            for side, party in made.sides:
                net = state.members[party.member].portfolio.net(made.contract)
                self.held[made.number, side] = net - made.quantity * (1 if side == "buy" else -1)
        for order, stood in zip(touched, before):
            if self._members is None or order.terms.member in self._members:
                terms = order.terms
                by = terms.user if isinstance(event, OrderEntered) else None
                now = order.id, terms, order.price, order.remaining, order.state
                why = getattr(event, "by", by), getattr(event, "cause", None)
                code = _code(event, order)
                self.steps.append(Step(state.now, code, *now, *why, *stood, state.last_entry, made))

    def _refused(self, event: OrderRefused) -> None:
        member = self.state.users[event.user].user.member
        if self._members is None or member in self._members:
            number = event.fields.get("order_id", "")
            order = self.state.orders.get(int(number)) if number.isdigit() else None
            terms = order.terms if order and order.terms.member == member else None
            self.steps.append(Refusal(self.state.now, member, event, terms))

    def _follow_up(self, stored: StoredDay, last: date) -> None:
        """What became of the day's trades and position reports afterwards."""
        kinds = TradeCancelled, PositionReportAmended, PositionReportSubmitted
        for at, event in stored.later(last, *kinds):
            if isinstance(event, TradeCancelled):
                if trade := self.trades.get(event.trade):
                    self.cancelled_later[event.trade] = Cancellation(at, event.ground, trade)
            elif getattr(event, "day", None) == self.day:
                self.ledger.replay((event,))


_CHANGES = (
    OrderModified,
    OrderFirmed,
    OrderWithheld,
    OrderCancelled,
    OrderExpired,
    OrderRescheduled,
)
_PLAIN_CODES: dict[type, str] = {
    OrderEntered: "NEWO",
    OrderModified: "REME",
    OrderFirmed: "CHME",
    OrderExpired: "EXPI",
    OrderRescheduled: "CHMO",
}


def _code(event: Event, order: Order) -> str:
    if isinstance(event, TradeMade):
        return "PARF" if order.remaining else "FILL"
    if isinstance(event, OrderWithheld):
        return "CHME" if event.cause == "trader" else "CHMO"
    if isinstance(event, OrderCancelled):
        return {"trader": "CAME", "kill": "CAME", "unfilled": "EXPI"}.get(event.cause, "CAMO")
    return _PLAIN_CODES[type(event)]
