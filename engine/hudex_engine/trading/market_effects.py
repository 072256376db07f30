"""What each event about the clock, contracts, halts and notices does to the state."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from hudex_engine.clearing.session import Session
from hudex_engine.errors import BrokenInvariantError
from hudex_engine.model import events
from hudex_engine.model.contracts import Catalogue
from hudex_engine.trading.book import Book
from hudex_engine.trading.order_index import OrderIndex
from hudex_engine.trading.state import (
    KEPT_INTERVENTIONS,
    KEPT_NOTICES,
    Listing,
    Notice,
    ShownOrder,
    State,
    end_stint,
)


class MarketEffects:
    def __init__(self, state: State, index: OrderIndex, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._state = state
        self._books = index.books

    def by_event(self) -> dict[type, Callable[[Any], object]]:
        return {
            # The first state is made from it.
            events.ExchangeCreated: lambda event: None,
            events.ClockMoved: self._clock_moved,
            events.ClockSpeedSet: self._speed_set,
            events.DayStarted: self._day_started,
            events.PhaseChanged: self._phase_changed,
            events.ContractListed: self._listed,
            events.ContractDelisted: self._delisted,
            events.RulesChanged: self._rules_changed,
            events.HaltSet: self._halt_set,
            events.HaltEnded: self._halt_ended,
            events.MoodSet: self._mood_set,
            events.PricesShocked: self._shocked,
            events.NoticeSent: self._notice_sent,
            events.OtrAssessed: self._otr_assessed,
        }

    def _clock_moved(self, event: events.ClockMoved) -> None:
        if event.to < self._state.now:
            raise BrokenInvariantError("the clock would move back")
        self._state.now = event.to

    def _speed_set(self, event: events.ClockSpeedSet) -> None:
        self._state.speed = event.speed

    def _day_started(self, event: events.DayStarted) -> None:
        self._state.day = event.day
        self._state.pricing.indications.clear()
        self._state.pricing.venues.clear()
        for member in self._state.members.values():
            member.segment_otr.clear()
            member.contract_otr.clear()
            member.reporting.forget_before(event.day)
            if event.day.day == 1:
                member.month_otr.clear()

    def _phase_changed(self, event: events.PhaseChanged) -> None:
        state = self._state
        listings = [
            each for each in state.listings.values() if each.contract.segment == event.segment
        ]
        resting = [order for each in listings for order in self._books[each.contract.name]]
        for order in resting:
            end_stint(state, order)
        state.phases[event.segment] = event.phase
        if event.phase == "open":
            before = state.sessions[event.segment]
            stood = {name: before.standing(name) for name in {o.terms.contract for o in resting}}
            overnight = [(o.id, o.price, stood[o.terms.contract][o.id, o.price]) for o in resting]
            state.sessions[event.segment] = Session(state.now, overnight=overnight)
            for listing in listings:
                listing.last_price = None
                listing.last_quantity = listing.volume = listing.otc_volume = 0
        elif state.sessions[event.segment].closed_at is None:
            state.sessions[event.segment].closed_at = state.now

    def _listed(self, event: events.ContractListed) -> None:
        listing = self._state.listings.setdefault(event.contract.name, Listing(event.contract))
        listing.contract = event.contract
        self._books.setdefault(event.contract.name, Book())
        self._follow_halts()

    def _delisted(self, event: events.ContractDelisted) -> None:
        del self._state.listings[event.contract]
        if any(self._books.pop(event.contract)):
            raise BrokenInvariantError(f"{event.contract} expired with orders in its book")

    def _rules_changed(self, event: events.RulesChanged) -> None:
        self._state.rules = event.rules
        self._catalogue.follow(event.rules)

    def _halt_set(self, event: events.HaltSet) -> None:
        others = [halt for halt in self._state.halts if halt.scope != event.halt.scope]
        self._state.halts = [*others, event.halt]
        self._follow_halts()

    def _halt_ended(self, event: events.HaltEnded) -> None:
        self._state.halts = [halt for halt in self._state.halts if halt.scope != event.scope]
        self._follow_halts()

    def _follow_halts(self) -> None:
        for name, listing in self._state.listings.items():
            if not any(halt.scope.covers(listing.contract) for halt in self._state.halts):
                listing.halted_book = None
            elif listing.halted_book is None:
                listing.halted_book = [
                    ShownOrder(order.entry, order.terms.side, order.price, order.shown)
                    for order in self._books[name]
                ]

    def _mood_set(self, event: events.MoodSet) -> None:
        self._state.moods = [*self._state.moods, event][-KEPT_INTERVENTIONS:]

    def _shocked(self, event: events.PricesShocked) -> None:
        self._state.shocks = [*self._state.shocks, event][-KEPT_INTERVENTIONS:]

    def _notice_sent(self, event: events.NoticeSent) -> None:
        notices = self._state.notices
        notices.append(Notice(notices[-1].number + 1 if notices else 1, self._state.now, event))
        del notices[:-KEPT_NOTICES]

    def _otr_assessed(self, event: events.OtrAssessed) -> None:
        self._state.members[event.member].month_otr.append(event)
