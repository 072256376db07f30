"""What contracts and months are worth now, or would be if the market moved. Prices are in cents."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from hudex_engine.core.clearing.clearing_house import last_known_price
from hudex_engine.core.ledger import Ledger
from hudex_engine.model import periods
from hudex_engine.model.contracts import Contract, days_of, delivery_hours
from hudex_engine.model.prices import nearest
from hudex_engine.model.times import ONE_DAY
from hudex_engine.model.vocabulary import PROFILES, SIDES, Profile, Segment


class Marks:
    def __init__(self, ledger: Ledger, moves: Mapping[Segment, Fraction]) -> None:
        self._ledger, self._state, self._moves = ledger, ledger.state, moves
        self._months: dict[tuple[Profile, date], Fraction] = {}
        names = {*self._state.settlement_prices, *self._state.listings}
        priced = (
            ledger.catalogue.named(name) for name in sorted(names) if self._now(name) is not None
        )
        for contract in sorted(priced, key=lambda each: (each.last_day - each.first_day).days):
            if contract.period == "month" or (
                contract.cascades and contract.name in self._state.listings
            ):
                self._spread(contract)

    def of(self, contract: Contract) -> int:
        """Only the hours that have no day-ahead price yet can move."""
        state, name = self._state, contract.name
        price, move = self._now(name), self._moves.get(contract.segment)
        price = last_known_price(state, name) if price is None else price
        if not move or name in state.pricing.final:
            return price
        if contract.segment == "power":
            known = state.pricing.spot.delivered(
                state.rules.delivery, contract, state.day + ONE_DAY
            )
            return nearest(price + move * (price * contract.hours - known.total) / contract.hours)
        return nearest(price * (1 + move))

    def months(self, month: date) -> dict[Profile, Fraction]:
        """By profile. A month that no contract prices has the mean of its day-ahead prices."""
        found = (
            (each, self._months.get((each, month)) or self._spot(each, month)) for each in PROFILES
        )
        return {profile: price for profile, price in found if price is not None}

    def _now(self, name: str) -> int | None:
        """As a client marks it: the middle of an open book, else its last or settlement price."""
        state, settlement = self._state, self._state.settlement_prices.get(name)
        listing = state.listings.get(name)
        if listing is None or (
            settlement is not None and state.phases[listing.contract.segment] != "open"
        ):
            return settlement
        if listing.halted_book is None:
            bid, ask = (self._ledger.index.books[name].side(side).best_price() for side in SIDES)
        else:
            bid, ask = (
                next((o.price for o in listing.halted_book if o.side == s), None) for s in SIDES
            )
        return nearest(Fraction(bid + ask, 2)) if bid and ask else listing.last_price or settlement

    def _spread(self, contract: Contract) -> None:
        """Its months that no shorter contract prices share what the others leave of its value."""
        rules, profile = self._state.rules.delivery, contract.profile
        value, free = Fraction(self.of(contract) * contract.hours), {}
        for month in periods.months_of(contract.first_day, contract.last_day):
            hours = delivery_hours(rules, profile, month, periods.last_day("month", month))
            if (profile, month) in self._months:
                value -= self._months[profile, month] * hours
            else:
                free[profile, month] = hours
        self._months.update({key: value / sum(free.values()) for key in free})

    def _spot(self, profile: Profile, month: date) -> Fraction | None:
        spot, days = self._state.pricing.spot, days_of(month, periods.last_day("month", month))
        means = [spot.day_mean(self._state.rules.delivery, profile, day) for day in days]
        known = [each for each in means if each is not None]
        return sum(known, Fraction(0)) / len(known) if known else None
