"""A user's snapshot of the exchange, kept up to date from its updates."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from typing import TypeVar

from hudex_engine.api import views
from hudex_engine.core.state import (
    KEPT_ENDED_ORDERS,
    KEPT_MARKET_TRADES,
    KEPT_MEMBER_TRADES,
    KEPT_NOTICES,
)
from hudex_engine.core.world.records import KEPT_HEADLINES
from hudex_engine.model.rulebook import time_of_day
from hudex_engine.model.times import BUDAPEST
from hudex_engine.model.vocabulary import Segment, Side, opposite

_T = TypeVar("_T")


class Market:
    """What the logged-in user may see. Read it; only the client changes it.

    `orders`, `fills` and `positions` are those of the user's member, or everyone's for the
    operator. Only the latest trades, fills, ended orders, notices and headlines are kept.
    """

    clock: views.Clock
    status: views.Status
    identity: views.Identity
    throttle: views.Throttle

    def __init__(self) -> None:
        self._clear()

    def _clear(self) -> None:
        self.contracts: dict[str, views.Contract] = {}
        self.orders: dict[int, views.Order] = {}
        self.notices: deque[views.Notice] = deque(maxlen=KEPT_NOTICES)
        self.headlines: deque[views.Headline] = deque(maxlen=KEPT_HEADLINES)
        self._trades: dict[int, views.Trade] = {}
        self._fills: defaultdict[str, dict[int, views.Fill]] = defaultdict(dict)
        self._ended: defaultdict[str, dict[int, None]] = defaultdict(dict)
        self._positions: dict[tuple[str, str, str], views.Position] = {}
        self._balances: dict[str, views.Balance] = {}
        self._otr: dict[tuple[str, Segment, str | None], views.Otr] = {}
        self._quotes: defaultdict[tuple[str, Side], dict[int, views.Quote]] = defaultdict(dict)
        self._sorted: dict[tuple[str, Side], tuple[views.Quote, ...]] = {}

    @property
    def trades(self) -> list[views.Trade]:
        """The whole market's trades, oldest first."""
        return list(self._trades.values())

    @property
    def fills(self) -> list[views.Fill]:
        """Oldest first."""
        every = (fill for fills in self._fills.values() for fill in fills.values())
        return sorted(every, key=lambda fill: (fill.trade, fill.side))

    @property
    def positions(self) -> list[views.Position]:
        """By profile, then in order of delivery."""
        return sorted(
            self._positions.values(),
            key=lambda p: (p.member, p.profile, p.first_day, p.last_day, p.contract, p.account),
        )

    def bids(self, contract: str) -> tuple[views.Quote, ...]:
        """One quote for each firm order, best first."""
        return self._side(contract, "buy")

    def asks(self, contract: str) -> tuple[views.Quote, ...]:
        """One quote for each firm order, best first."""
        return self._side(contract, "sell")

    def implied(self, first: str, second: str, side: Side) -> tuple[Decimal, int] | None:
        """A spread's implied bid ("buy") or ask: the first's price less the second's, and the MW.

        There is none unless both contracts are open.
        """
        legs = self._side(first, side), self._side(second, opposite(side))
        if not all(legs) or any(self.contracts[each].phase != "open" for each in (first, second)):
            return None
        totals = (sum(each.quantity for each in leg if each.price == leg[0].price) for leg in legs)
        return legs[0][0].price - legs[1][0].price, min(totals)

    def mark(self, contract: str) -> Decimal | None:
        """The price that values a position: the middle of the book, else last, else settlement.

        In a halt, the book is the one that stood when the halt began. Outside trading hours it is
        the settlement price. After the member's own sweep of one side, it is the other side's best.
        """
        listed, bids, asks = self.contracts.get(contract), self.bids(contract), self.asks(contract)
        if listed and listed.settlement is not None and not self._in_trading_hours(listed):
            return listed.settlement
        if listed and listed.phase == "halt":
            bids = tuple(each for each in listed.halted_book if each.side == "buy")
            asks = tuple(each for each in listed.halted_book if each.side == "sell")
        if bids and asks:
            return ((bids[0].price + asks[0].price) / 2).quantize(Decimal("0.01"), ROUND_HALF_UP)
        if (bids or asks) and self._has_swept(contract, "buy" if bids else "sell"):
            return (bids or asks)[0].price
        if listed:
            return listed.last or listed.settlement
        held = (each for each in self._positions.values() if each.contract == contract)
        return next((each.settlement for each in held), None)

    def _has_swept(self, contract: str, side: Side) -> bool:
        """Then the last price is the sweep's worst, and would show its other fills as a profit."""
        own = [each for each in self.fills if each.contract == contract and not each.cancelled]
        if not own or (own[-1].price, own[-1].side) != (self.contracts[contract].last, side):
            return False
        return any(
            e.aggressor and e.order_id == own[-1].order_id and e.price != own[-1].price for e in own
        )

    def balance(self, *, member: str | None = None) -> views.Balance:
        """Only the operator can name another member."""
        return self._balances[member or self.identity.member]

    def otr(self, segment: Segment, *, member: str | None = None) -> views.Otr:
        """Today's ratio in a segment. Only the operator can name another member."""
        return self._otr[member or self.identity.member, segment, None]

    def otr_by_contract(self) -> list[views.Otr]:
        return [each for each in self._otr.values() if each.contract]

    def _in_trading_hours(self, contract: views.Contract) -> bool:
        if contract.phase != "halt":
            return contract.phase == "open"
        # A halt hides the phase, but only trading hours end with the close.
        segment = self.status.segments[contract.segment]
        return segment.next_change.astimezone(BUDAPEST).time() == time_of_day(segment.closes)

    def _side(self, contract: str, side: Side) -> tuple[views.Quote, ...]:
        key = (contract, side)
        if key not in self._quotes:
            return ()
        if key not in self._sorted:
            sign = -1 if side == "buy" else 1
            quotes = self._quotes[key].values()
            self._sorted[key] = tuple(sorted(quotes, key=lambda q: (sign * q.price, q.entry)))
        return self._sorted[key]

    def _apply_all(self, updates: Iterable[views.Update]) -> None:
        for update in updates:
            if type(update) is views.Quote:
                self._apply_quote(update)
            else:
                self._apply(update)

    def _apply(self, update: views.Update) -> None:
        # The commonest first. isinstance() is slow to say no to a struct.
        if type(update) is views.Order:
            self.orders[update.id] = update
            if not update.live:
                dropped = _keep(self._ended[update.member], update.id, None, KEPT_ENDED_ORDERS)
                self.orders.pop(dropped, None)
        elif type(update) is views.Otr:
            self._otr[update.member, update.segment, update.contract] = update
        elif type(update) is views.Throttle:
            self.throttle = update
        elif type(update) is views.Trade:
            _keep_in_order(self._trades, update.number, update, KEPT_MARKET_TRADES)
        elif type(update) is views.Fill:
            _keep_in_order(self._fills[update.member], update.trade, update, KEPT_MEMBER_TRADES)
        elif type(update) is views.Position:
            self._positions[update.member, update.contract, update.account] = update
        elif type(update) is views.PositionRemoved:
            del self._positions[update.member, update.contract, update.account]
        elif type(update) is views.Balance:
            self._balances[update.member] = update
        elif type(update) is views.Contract:
            self.contracts[update.name] = update
        elif type(update) is views.ContractRemoved:
            del self.contracts[update.name]
        elif type(update) is views.Notice:
            self.notices.append(update)
        elif type(update) is views.Headline:
            self.headlines.append(update)
        elif type(update) is views.NewDay:
            self._otr = {key: each for key, each in self._otr.items() if not each.contract}
        elif type(update) is views.Reset:
            self._clear()
        elif type(update) is views.Clock:
            self.clock = update
        elif type(update) is views.Status:
            self.status = update
        elif type(update) is views.Identity:
            self.identity = update

    def _apply_quote(self, quote: views.Quote) -> None:
        key = (quote.contract, quote.side)
        self._sorted.pop(key, None)
        if quote.quantity:
            self._quotes[key][quote.entry] = quote
        else:
            del self._quotes[key][quote.entry]
            if not self._quotes[key]:
                del self._quotes[key]


def _keep(history: dict[int, _T], number: int, item: _T, most: int) -> int:
    """Add an item to a bounded history. Returns the number of the one dropped, or 0."""
    history[number] = item
    if len(history) <= most:
        return 0
    oldest = next(iter(history))
    del history[oldest]
    return oldest


def _keep_in_order(history: dict[int, _T], number: int, item: _T, most: int) -> None:
    """A change to an item that has already been dropped must not bring it back."""
    if number in history or number > next(reversed(history), 0):
        _keep(history, number, item, most)
