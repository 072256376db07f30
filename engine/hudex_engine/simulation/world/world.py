"""Keeps the world up with the clock: its curve, its headlines and its day-ahead auctions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime, time
from math import exp, sqrt

from hudex_engine.api.commands import SetSpotPrices
from hudex_engine.core.world.events import MoodSet, PricesShocked
from hudex_engine.gateway.terminal import Overview, Terminal
from hudex_engine.model.contracts import Contract, days_of
from hudex_engine.model.prices import euros, nearest
from hudex_engine.model.times import ONE_DAY, at_local, hours_of_day, local_day
from hudex_engine.model.vocabulary import PROFILES, SEGMENTS, SIDES, Profile
from hudex_engine.simulation.scenario import load_scenario
from hudex_engine.simulation.world import day_ahead, fitting, shapes
from hudex_engine.simulation.world.chance import dice, unrest
from hudex_engine.simulation.world.course import Course
from hudex_engine.simulation.world.curve import Curve
from hudex_engine.simulation.world.guide import Guide
from hudex_engine.simulation.world.news import News, headline, news_of
from hudex_engine.wording import sentence

_AUCTION = time(12, 45)
# A day without trading has this share of a trading day's variance and news.
_QUIET_DAY = 0.1


class World:
    """Its prices follow from the seed and the operator's directions. No trade changes them."""

    def __init__(
        self, overview: Overview, operator: Terminal, seed: int, first_seen: datetime
    ) -> None:
        self._overview, self._operator, self._seed = overview, operator, seed
        self._state = state = overview.state
        self.kind = load_scenario().markets[state.world.market.name]
        self._guide = Guide(state.world.market, self.kind, state.rules.delivery)
        self._mood = state.world.mood_set
        self._auctioned: date | None = None
        self._known: tuple[object, dict[tuple[Profile, int], float]] = (None, {})
        if state.world.curve:
            self._follow_stored()
        else:
            self._begin(first_seen)
        told = [each.at for each in state.world.headlines if each.wording]
        self._told_until = max([min(self._course.since, state.now), *told])

    @property
    def news(self) -> list[News]:
        """Today's, told or not."""
        return self._course.news

    def is_behind(self) -> bool:
        """Whether the operator has done something that changes the prices."""
        world, spot = self._state.world, self._state.pricing.spot
        is_known = self._known[0] == (spot.revision, self._course.curve.today)
        return bool(world.directions or world.given_prices or not is_known)

    def catch_up(self) -> Curve:
        """Returns the curve as it is now."""
        state = self._state
        directions, given = state.world.directions, state.world.given_prices
        for direction in directions:
            self._run_until(direction.at)
            self._take_in(direction)
        self._run_until(state.now)
        if given:
            self._set(fitting.fitted(self._course.at(state.now), self._listed(given)), state.now)
        curve = self._course.at(state.now)
        for (profile, place), price in self._known_days(curve).items():
            curve.prices[profile][place] = price
        return curve

    def _begin(self, first_seen: datetime) -> None:
        """An exchange that has prices is first seen on them, or on the middle of its books."""
        state, overview = self._state, self._overview
        targets = self._listed(state.settlement_prices)
        for contract in overview.contracts():
            bid, ask = (overview.best(contract.name, side) for side in SIDES)
            if bid and ask and {bid.terms.member, ask.terms.member} <= overview.simulated:
                targets[contract] = (bid.price + ask.price) / 2
        curve = fitting.fitted(fitting.lifted(self._usual_curve(), targets), targets)
        self._set(curve, first_seen if targets else state.now)

    def _usual_curve(self) -> Curve:
        state, levels = self._state, {}
        for segment in SEGMENTS:
            band, way_up = state.rules.segment(segment), load_scenario().levels[segment]
            levels[segment] = 100 * (
                float(band.sane_low) * (1 - way_up) + float(band.sane_high) * way_up
            )
        usual: dict[Profile, float] = {
            "base": levels["power"],
            "peak": levels["power"],
            "gas": levels["gas"],
        }
        curve = Curve.usual(state.rules.delivery, self.kind, state.day, usual)
        curve = curve.covering(self.kind, self._overview.contracts())
        return _scaled(curve, {p: exp(gap) for p, gap in self._guide.gaps(curve).items()})

    def _listed(self, prices: Mapping[str, int]) -> dict[Contract, float]:
        listed = self._overview.contracts()
        return {each: prices[each.name] for each in listed if prices.get(each.name, 0) > 0}

    def _take_in(self, direction: MoodSet | PricesShocked) -> None:
        curve = self._course.at(direction.at)
        if isinstance(direction, MoodSet):
            self._mood = direction
        else:
            hit: tuple[Profile, ...] = ("gas",) if direction.segment == "gas" else ("base", "peak")
            curve = _scaled(curve, dict.fromkeys(hit, 1 + float(direction.percent) / 100))
        self._set(curve, direction.at)

    def _set(self, curve: Curve, at: datetime) -> None:
        self._overview.record(curve.stored(at))
        self._follow_stored()

    def _follow_stored(self) -> None:
        """From the stored figures, so that it goes on just as it would after a restart."""
        world, seed = self._state.world, self._seed
        assert world.curve
        curve = Curve.restored(self._state.rules.delivery, world.curve)
        today, since = curve.today, world.curve.at
        is_trading_day = any(self._overview.calendar(s).is_trading_day(today) for s in SEGMENTS)
        weight, wildness = 1 if is_trading_day else _QUIET_DAY, unrest(seed, today)
        news = news_of(seed, world.market.name, today, weight * wildness)
        volatility = self.kind.volatility * wildness * sqrt(weight)
        drifts = self._guide.drifts(curve)
        self._course = Course(seed, curve, since, volatility, self._mood, drifts, news)

    def _run_until(self, instant: datetime) -> None:
        while True:
            course = self._course
            today, until = course.curve.today, min(instant, course.end)
            auction = at_local(today, _AUCTION)
            self._tell_news(min(until, auction))
            self._hold_auctions(today + ONE_DAY * (until >= auction), auction)
            self._tell_news(until)
            if instant < course.end:
                return
            curve = course.at(course.end).from_day(today + ONE_DAY)
            listed = self._overview.catalogue.listed_at(course.end)
            self._set(curve.covering(self.kind, listed), course.end)

    def _tell_news(self, until: datetime) -> None:
        for news in self.news:
            if self._told_until < news.at <= until:
                self._overview.record(news.told)
        self._told_until = max(self._told_until, until)

    def _hold_auctions(self, last: date, at: datetime) -> None:
        """Up to this day, with any that this month lacks. Imported prices are left alone."""
        if last == self._auctioned:
            return
        spot, today = self._state.pricing.spot, local_day(at)
        first = self._auctioned or (today - 7 * ONE_DAY).replace(day=1)
        self._auctioned, power, gas = last, {}, {}
        curve = self._course.at(at if last > today else self._course.since)
        for day in days_of(first, last):
            random, expected = dice(self._seed, "auction", day), self._expected(curve, day)
            gas_price = expected["gas"] * day_ahead.surprise(random, "gas")
            if day not in spot.gas:
                gas[day] = euros(round(gas_price))
            known = spot.power.get(day) or [None] * len(hours_of_day(day))
            if None in known:
                real = self._guide.history.get(day, ())
                hours = day_ahead.power_hours(random, self.kind, curve.rules, day, expected, real)
                for start, price, had in zip(hours_of_day(day), hours, known):
                    if had is None:
                        power[start] = euros(round(price))
        if power or gas:
            self._operator.send(SetSpotPrices(power=power, gas=gas))
        mean = spot.day_mean(curve.rules, "base", last)
        is_held = last > today and last not in self._state.failed_auctions
        if power and is_held and mean is not None:
            text = sentence(
                "Tomorrow's base load clears at {price} in HUPX's day-ahead auction",
                price=euros(nearest(mean)),
            )
            self._overview.record(headline(at, text, ("power",), deliveries=(last, last)))

    def _expected(self, curve: Curve, day: date) -> dict[Profile, float]:
        """A day before the curve began is priced like its first day, or as it really was."""
        if day >= curve.today:
            return {p: curve.prices[p][(day - curve.today).days] for p in PROFILES}
        prices = {}
        for profile in PROFILES:
            then, now = (shapes.day_share(self.kind, profile, each) for each in (day, curve.today))
            prices[profile] = curve.prices[profile][0] * then / now
        lift = (self._guide.price("base", day) or prices["base"]) / prices["base"]
        return {p: self._guide.price(p, day) or price * lift for p, price in prices.items()}

    def _known_days(self, curve: Curve) -> dict[tuple[Profile, int], float]:
        """A day whose auction is over is worth what it cleared at."""
        spot = self._state.pricing.spot
        if self._known[0] != (basis := (spot.revision, curve.today)):
            means = {
                (profile, place): spot.day_mean(curve.rules, profile, day)
                for place, (day, _) in enumerate(curve.spans[: curve.days])
                for profile in PROFILES
            }
            self._known = basis, {key: float(m) for key, m in means.items() if m is not None}
        return self._known[1]


def _scaled(curve: Curve, factors: Mapping[Profile, float]) -> Curve:
    prices = {p: [each * factors.get(p, 1) for each in row] for p, row in curve.prices.items()}
    return replace(curve, prices=prices)
