"""Reads one day from the journal: its order events, its trades, and the state at its end."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from datetime import date, datetime
from itertools import takewhile
from typing import NamedTuple

from hudex_engine.core.clearing.events import MarginBooked, PositionsCascaded, PositionsEnded
from hudex_engine.core.collateral.events import CallChanged, CollateralBooked, MarginReviewed
from hudex_engine.core.event import Event
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.market.events import DayStarted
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
from hudex_engine.core.regulatory.events import (
    PositionReportAmended,
    PositionReportSubmitted,
    RegisterChanged,
)
from hudex_engine.core.settlement.events import SettlementApproved
from hudex_engine.core.trades.events import OtcTradeRegistered, TradeCancelled
from hudex_engine.errors import HudexError
from hudex_engine.model.orders import Order, Party, Terms, Trade
from hudex_engine.model.reporting import RegisterEntry
from hudex_engine.model.settlement import Explanation
from hudex_engine.model.times import local_day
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
    # What it shows, or would if it were in the book. After a refill, the new slice.
    showing: int
    # Just before the event: what remained, what was on show, and its place in time priority.
    had: int
    shown: int
    entry: int
    # The place in time priority that any order had last been given.
    last_entry: int
    trade: Trade | None
    # All that has been traded of it, and since when it has its place. A withheld order has none.
    filled: int
    priority: datetime | None

    @property
    def is_refilled(self) -> bool:
        """Whether the trade used up an iceberg's slice, so that the next one came on show."""
        return bool(self.trade and self.remaining and self.trade.quantity == self.shown)


class Cascade(NamedTuple):
    member: str
    account: str
    net: int
    event: PositionsCascaded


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


class Registration(NamedTuple):
    at: datetime
    member: str
    entry: RegisterEntry
    # The trades that had been cancelled by then.
    cancelled: set[int]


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
        self.cascades: list[Cascade] = []
        self.registered_later: list[Registration] = []
        for event in happened:
            self._apply(event)
        if corrected_until:
            self._follow_up(stored, corrected_until)

    def standing(self, segment: Segment) -> list[Trade]:
        """The trades that had not been cancelled by the day's end."""
        trades = self.trades.values()
        return [each for each in trades if each.segment == segment and not each.cancelled]

    def steps_of(self, member: str) -> list[Step]:
        return [e for e in self.steps if isinstance(e, Step) and e.terms.member == member]

    def listed_trades(self) -> list[Trade]:
        """The day's, after those of earlier days that were cancelled on it."""
        older = (e.trade for number, e in self.cancelled.items() if number not in self.trades)
        return [*older, *self.trades.values()]

    def sides_of(self, member: str) -> Iterator[tuple[Trade, Side, Party]]:
        """The member's side of the listed trades."""
        for trade in self.listed_trades():
            yield from ((trade, side, each) for side, each in trade.sides if each.member == member)

    def cancellation(self, trade: Trade) -> Cancellation | None:
        return self.cancelled.get(trade.number) or self.cancelled_later.get(trade.number)

    def settlement(self, segment: Segment) -> dict[str, Explanation]:
        found = self.state.pricing.published.get(segment, {})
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
        elif isinstance(event, PositionsCascaded) and state.day == self.day:
            self.cascades += (
                Cascade(name, account, position.net, event)
                for name, member in state.members.items()
                for account, position in member.portfolio.accounts(event.contract).items()
                if position.net
            )
        before = [(each.remaining, each.shown, each.entry) for each in touched]
        was_withheld = bool(touched) and touched[0].state == "withheld"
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
                showing = order.shown or min(terms.visible or order.remaining, order.remaining)
                # One that is not in the book yet joins it, or trades, in this same instant.
                stands = order.entry or (stood[2] and not order.remaining)
                is_out = order.state == "withheld" or (was_withheld and not order.remaining)
                place = None if is_out else order.queued_at if stands else state.now
                head = state.now, _code(event, order), *now, *why, showing
                self.steps.append(Step(*head, *stood, state.last_entry, made, order.filled, place))

    def _refused(self, event: OrderRefused) -> None:
        member = self.state.users[event.user].user.member
        if self._members is None or member in self._members:
            number = event.fields.get("order_id", "")
            order = self.state.orders.get(int(number)) if number.isdigit() else None
            terms = order.terms if order and order.terms.member == member else None
            self.steps.append(Refusal(self.state.now, member, event, terms))

    def _follow_up(self, stored: StoredDay, last: date) -> None:
        """What became of the day's prices, trades and reports afterwards."""
        if self.state.pricing.waiting:
            # Prices that waited for approval are published and cleared on the stroke of midnight.
            events = (event for _, event in stored.later(self.day, DayStarted, *_CLEARING))
            for event in takewhile(lambda each: not isinstance(each, DayStarted), events):
                self._apply(event)
        kinds = TradeCancelled, RegisterChanged, PositionReportAmended, PositionReportSubmitted
        for at, event in stored.later(last, *kinds):
            if isinstance(event, TradeCancelled):
                if trade := self.trades.get(event.trade):
                    self.cancelled_later[event.trade] = Cancellation(at, event.ground, trade)
            elif isinstance(event, RegisterChanged):
                if event.entry and local_day(at) <= last:
                    gone = {*self.cancelled, *self.cancelled_later}
                    self.registered_later.append(Registration(at, event.member, event.entry, gone))
            elif getattr(event, "day", None) == self.day:
                self.ledger.replay((event,))


_CLEARING = (
    SettlementApproved,
    MarginBooked,
    PositionsCascaded,
    PositionsEnded,
    CollateralBooked,
    MarginReviewed,
    CallChanged,
)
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
