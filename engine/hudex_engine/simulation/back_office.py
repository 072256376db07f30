"""The world around the simulated market: spot prices, brokers, other venues and consent."""

from __future__ import annotations

from datetime import date, datetime, timedelta
from decimal import Decimal
from math import exp
from random import Random

from hudex_engine.api import commands
from hudex_engine.gateway.terminal import Terminal
from hudex_engine.model.contracts import days_of
from hudex_engine.model.periods import contract_name
from hudex_engine.model.prices import cents, euros
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.times import ONE_DAY, at_local, local
from hudex_engine.model.vocabulary import Segment
from hudex_engine.simulation.outlook import Opinion, Outlook
from hudex_engine.simulation.scenario import Scenario

_HOUR = timedelta(hours=1)
_AUCTION_HOUR = 12
_BROKERS_CALL = timedelta(hours=2)
_THINKING_TIME = timedelta(seconds=20)


class BackOffice:
    def __init__(
        self, operator: Terminal, outlook: Outlook, scenario: Scenario, random: Random
    ) -> None:
        self._operator, self._outlook, self._scenario, self._random = (
            operator,
            outlook,
            scenario,
            random,
        )
        self._market = outlook.market
        self._spot_until: date | None = None
        self._called_on: dict[Segment, date] = {}

    def publish_prices(self, segments: set[Segment]) -> None:
        """Give each listed contract that has no settlement price the curve's."""
        self._outlook.refresh()
        prices = {
            name: euros(max(round(opinion.fair), 1))
            for name, opinion in self._outlook.opinions.items()
            if name not in self._market.settlement_prices and opinion.contract.segment in segments
        }
        self._operator.send(commands.SetSettlementPrices(prices=prices))

    def publish_spot(self) -> None:
        """Tomorrow's from noon, and any that this month lacks. Imported prices are left alone."""
        now = local(self._market.now)
        last = now.date() + ONE_DAY * (now.hour >= _AUCTION_HOUR)
        if last == self._spot_until:
            return
        first = self._spot_until or (now.date() - 7 * ONE_DAY).replace(day=1)
        self._spot_until = last
        self._outlook.refresh()
        power: dict[datetime, Decimal] = {}
        gas = {}
        for day in days_of(first, last):
            known = self._market.spot.power.get(day, ())
            for place, (start, price) in enumerate(self._power_hours(day).items()):
                if not known or known[place] is None:
                    power[start] = price
            if day not in self._market.spot.gas and (level := self._front("gas")):
                gas[day] = euros(round(level * exp(self._random.gauss(0, 0.01))))
        if power or gas:
            self._operator.send(commands.SetSpotPrices(power=power, gas=gas))

    def call_brokers(self, segment: Segment) -> None:
        """Once in the afternoon: indications and other venues' data, and an OTC trade."""
        market, random = self._market, self._random
        today, calendar = local(market.now).date(), market.calendar(segment)
        if (
            self._called_on.get(segment) == today
            or market.now < calendar.closing(today) - _BROKERS_CALL
        ):
            return
        self._called_on[segment] = today
        opinions = [each for each in self._outlook.tradable() if each.contract.segment == segment]
        for opinion in random.sample(opinions, min(len(opinions), 6)):
            self._report(opinion)
        for opinion in random.sample(opinions, min(len(opinions), 1)):
            self._operator.send(
                commands.RegisterOtcTrade(
                    buyer="SIM-SUPPLIER",
                    seller="SIM-PRODUCER",
                    contract=opinion.contract.name,
                    price=self._outlook.price(opinion, "buy", 0),
                    quantity=self._outlook.quantity(opinion.quantity),
                )
            )

    def answer_requests(self, terminal: Terminal) -> None:
        """A member agrees unless the trade has since gone clearly its way."""
        for fill, asked_at in terminal.requests_to_answer():
            if self._market.now - asked_at >= _THINKING_TIME:
                opinion = self._outlook.opinions.get(fill.contract)
                gain = 0.0
                if opinion:
                    sign = 1 if fill.side == "buy" else -1
                    gain = sign * (opinion.fair - cents(fill.price)) / opinion.half_spread
                agree = gain < self._random.uniform(1.5, 5)
                terminal.send(commands.AnswerCancellation(trade=fill.trade, agree=agree))

    def _report(self, opinion: Opinion) -> None:
        name, send = opinion.contract.name, self._operator.send
        price = self._outlook.price(opinion, "buy", self._random.uniform(-1, 1))
        quantity = self._outlook.quantity(self._random.randint(1, 3))
        previous = self._market.settlement_prices.get(name)
        if self._random.random() < 0.6:
            is_broker = opinion.contract.segment == "power" and self._random.random() < 0.5
            send(
                commands.AddIndication(
                    contract=name, source="broker" if is_broker else "member", price=price
                )
            )
        elif opinion.contract.segment == "power":
            send(commands.AddVenueData(contract=name, kind="trade", price=price, quantity=quantity))
        elif previous is not None:
            change = price - euros(previous)
            send(
                commands.AddVenueData(contract=name, kind="change", price=change, quantity=quantity)
            )

    def _front(self, profile: str) -> float:
        """The fair price of the nearest contract that is a week or longer."""
        opinions = [
            each
            for each in self._outlook.opinions.values()
            if each.contract.profile == profile and each.contract.period not in ("day", "weekend")
        ]
        return min(opinions, key=lambda each: each.contract.last_day).fair if opinions else 0

    def _power_hours(self, day: date) -> dict[datetime, Decimal]:
        shape, name = self._scenario.power, contract_name(PRODUCTS["base_day"], day)
        opinion = self._outlook.opinions.get(name)
        usual = (
            self._market.settlement_prices.get(name)
            or self._front("base") * shape.weekdays[day.weekday()]
        )
        level = (opinion.fair if opinion else usual) * exp(self._random.gauss(0, 0.04))
        starts = [
            at_local(day) + each * _HOUR
            for each in range((at_local(day + ONE_DAY) - at_local(day)) // _HOUR)
        ]
        shares = [self._scenario.hours[local(start).hour] for start in starts]
        scale = level * len(shares) / sum(shares)
        return {start: euros(round(share * scale)) for start, share in zip(starts, shares)}
