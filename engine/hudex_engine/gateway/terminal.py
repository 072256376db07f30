"""A login for a simulated member, which looks at the market when it likes instead of listening."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta

from hudex_engine.api import views
from hudex_engine.api.commands import Command
from hudex_engine.api.replies import Reply
from hudex_engine.core.market.events import MoodSet, PricesShocked
from hudex_engine.core.settlement.spot import SpotPrices
from hudex_engine.gateway import projection
from hudex_engine.gateway.gateway import Gateway
from hudex_engine.model.calendar import Calendar
from hudex_engine.model.contracts import Contract
from hudex_engine.model.orders import Order
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.vocabulary import Segment, Side


class PublicMarket:
    """What every member may know, and the operator's directions to the simulation."""

    def __init__(self, gateway: Gateway) -> None:
        self._ledger = gateway.exchange.ledger
        self._state = self._ledger.state
        self.catalogue = self._ledger.catalogue

    @property
    def now(self) -> datetime:
        return self._state.now

    @property
    def first_day(self) -> date:
        return self._state.first_day

    @property
    def rules(self) -> Rulebook:
        return self._state.rules

    @property
    def settlement_prices(self) -> Mapping[str, int]:
        return self._state.settlement_prices

    @property
    def spot(self) -> SpotPrices:
        return self._state.pricing.spot

    @property
    def moods(self) -> Sequence[MoodSet]:
        return self._state.moods

    @property
    def shocks(self) -> Sequence[PricesShocked]:
        return self._state.shocks

    @property
    def last_trade(self) -> int:
        return self._state.last_trade

    def calendar(self, segment: Segment) -> Calendar:
        return self.catalogue.calendars[segment]

    def contracts(self) -> list[Contract]:
        return [listing.contract for listing in self._state.listings.values()]

    def is_open(self, contract: str) -> bool:
        return self._ledger.phase(contract) == "open"

    def best_price(self, contract: str, side: Side) -> int | None:
        return self._ledger.index.books[contract].side(side).best_price()

    def first_quantity(self, contract: str, side: Side) -> int:
        """What the first order at the best price shows."""
        order = self._ledger.index.books[contract].side(side).best()
        return order.shown if order else 0

    def trades_after(self, number: int) -> Iterator[views.Trade]:
        for each in range(number + 1, self._state.last_trade + 1):
            if each in self._state.trades:
                yield projection.trade(self._state.trades[each])


class Terminal:
    def __init__(self, gateway: Gateway, name: str) -> None:
        self._gateway = gateway
        self.user = gateway.log_in(name)

    def send(self, command: Command) -> Reply:
        return self._gateway.handle(self.user, command)

    def own_orders(self) -> Iterable[Order]:
        return self._gateway.exchange.ledger.index.by_member[self.user.member].values()

    def requests_to_answer(self) -> list[tuple[views.Fill, datetime]]:
        """The member's trades that the counterparty wants cancelled, and when it asked."""
        state = self._gateway.exchange.state
        if not state.open_requests:
            return []
        allowed = timedelta(minutes=state.rules.cancellation.consent_minutes)
        fills = projection.fills(
            self.user.member, map(state.trades.__getitem__, state.open_requests)
        )
        mine = [each for each in fills if each.request == "to_answer"]
        return [(each, state.open_requests[each.trade] - allowed) for each in mine]
