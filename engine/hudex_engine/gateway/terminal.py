"""The simulation's way in: logins that look at the market when they like, instead of listening."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import datetime

from hudex_engine.api.commands import Command
from hudex_engine.api.replies import Reply
from hudex_engine.core.orders import checks
from hudex_engine.core.trades.cancellation import prospect
from hudex_engine.core.world.events import CollarsWidened, CurveSet, HeadlinePublished
from hudex_engine.gateway import procedures
from hudex_engine.gateway.gateway import Gateway
from hudex_engine.model.calendar import Calendar
from hudex_engine.model.contracts import Contract
from hudex_engine.model.orders import Order, Trade
from hudex_engine.model.procedures import Procedure
from hudex_engine.model.vocabulary import Segment, Side


class Overview:
    """The exchange as the simulation reads it. Unlike a member, it knows who is simulated.

    Every other member is an outsider.
    """

    def __init__(self, gateway: Gateway) -> None:
        self._ledger = gateway.exchange.ledger
        self.state = self._ledger.state
        self.catalogue = self._ledger.catalogue
        self.simulated = {
            name for name, each in self.state.members.items() if each.member.simulated
        }

    def record(self, fact: CurveSet | HeadlinePublished | CollarsWidened) -> None:
        """Only facts of the simulated world. All trading goes through a terminal."""
        self._ledger.record(fact)

    def calendar(self, segment: Segment) -> Calendar:
        return self.catalogue.calendars[segment]

    def contracts(self) -> list[Contract]:
        return [listing.contract for listing in self.state.listings.values()]

    def is_open(self, contract: str) -> bool:
        return self._ledger.phase(contract) == "open"

    def collar(self, contract: Contract) -> tuple[int, int] | None:
        return checks.collar(self.state, contract)

    def best(self, contract: str, side: Side) -> Order | None:
        return self._ledger.index.books[contract].side(side).best()

    def contracts_of_outsiders(self) -> set[str]:
        """Those in which one of them has an order."""
        by_member = self._ledger.index.by_member
        outsiders = (orders for name, orders in by_member.items() if name not in self.simulated)
        return {each.terms.contract for orders in outsiders for each in orders.values()}

    def best_of_outsiders(self, contract: str, side: Side) -> Order | None:
        for order in self._ledger.index.books[contract].side(side):
            if order.terms.member not in self.simulated:
                return order
        return None

    def trades_after(self, number: int) -> Iterator[Trade]:
        trades = self.state.trades
        return (trades[n] for n in range(number + 1, self.state.last_trade + 1) if n in trades)

    def needs_consent(self, trade: Trade) -> bool:
        """Otherwise one party can cancel it alone."""
        return prospect(self._ledger, trade).ground == "consent"


class Terminal:
    def __init__(self, gateway: Gateway, name: str) -> None:
        self._gateway, self._state = gateway, gateway.exchange.state
        self.user = gateway.log_in(name)

    def send(self, command: Command) -> Reply:
        return self._gateway.handle(self.user, command)

    def view(self, procedure: Procedure) -> Procedure:
        return procedures.view(self._state, procedure, self.user)

    def may_send(self) -> bool:
        """Whether the throttle would let an order or a change through."""
        state, member = self._state, self._state.members[self.user.member]
        return not member.messages.is_full(state.now, member.throttle_under(state.rules))

    def own_orders(self) -> Iterable[Order]:
        return self._gateway.exchange.ledger.index.by_member[self.user.member].values()

    def position(self, contract: str) -> int:
        return self._state.members[self.user.member].portfolio.net(contract)

    def requests_to_answer(self) -> list[tuple[Trade, datetime]]:
        """The member's trades that the counterparty wants cancelled, and by when to answer."""
        member, trades = self.user.member, self._state.trades
        asked = ((trades[number], by) for number, by in self._state.open_requests.items())
        return [(t, by) for t, by in asked if t.has_party(member) and t.asked_by != member]
