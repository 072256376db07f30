"""Business away from the book: brokers, other venues, OTC trades and consent to cancel."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date, timedelta
from random import Random

from hudex_engine.api import commands
from hudex_engine.gateway.terminal import Terminal
from hudex_engine.model.prices import euros
from hudex_engine.model.procedures import Particulars
from hudex_engine.model.vocabulary import Segment
from hudex_engine.simulation.members.goodwill import Goodwill
from hudex_engine.simulation.members.makers import LIMIT_IN_QUOTES
from hudex_engine.simulation.members.outlook import Opinion, Outlook

_PRODUCER, _SUPPLIER = "SIM-PRODUCER", "SIM-SUPPLIER"
_BROKERS_CALL = timedelta(hours=2)
_THINKING_TIME = timedelta(seconds=20)
# A member gives up a trade that has earned it no more than this many half spreads.
_FORGIVEN = 1.7


class BackOffice:
    def __init__(
        self, operator: Terminal, outlook: Outlook, goodwill: Goodwill, random: Random
    ) -> None:
        self._operator, self._outlook = operator, outlook
        self._goodwill, self._random = goodwill, random
        self._state = outlook.overview.state
        self._called_on: dict[Segment, date] = {}

    def publish_prices(self, segments: Collection[Segment]) -> None:
        """Give each listed contract that has no settlement price the curve's."""
        self._outlook.refresh()
        prices = {
            name: euros(max(round(opinion.fair), 1))
            for name, opinion in self._outlook.opinions.items()
            if name not in self._state.settlement_prices and opinion.contract.segment in segments
        }
        self._operator.send(commands.SetSettlementPrices(prices=prices))

    def call_brokers(self, segment: Segment) -> None:
        """Once in the afternoon: indications and other venues' data, and an OTC trade."""
        state, random = self._state, self._random
        close = self._outlook.overview.calendar(segment).closing(state.day)
        if self._called_on.get(segment) == state.day or state.now < close - _BROKERS_CALL:
            return
        self._called_on[segment] = state.day
        opinions = [each for each in self._outlook.tradable() if each.contract.segment == segment]
        for opinion in random.sample(opinions, min(len(opinions), 6)):
            self._report(opinion)
        for opinion in random.sample(opinions, min(len(opinions), 1)):
            self._register(_SUPPLIER, _PRODUCER, opinion, opinion.quantity)
        # The pricing committee is for days with too little trading.
        if state.world.mood == "thin":
            fronts = tuple(each.contract.name for each in opinions if not each.rank)
            details = Particulars(contracts=fronts)
            self._operator.send(commands.OpenProcedure(kind="indications", details=details))

    def lay_off(self, maker: Terminal) -> None:
        """A hedger takes part of the maker's fullest position off its hands."""

        def fullness(opinion: Opinion) -> float:
            return abs(maker.position(opinion.contract.name)) / opinion.usual_quantity

        opinion = max(self._outlook.tradable(), key=fullness, default=None)
        if opinion and fullness(opinion) > LIMIT_IN_QUOTES / 3:
            is_long, member = maker.position(opinion.contract.name) > 0, maker.user.member
            buyer, seller = (_SUPPLIER, member) if is_long else (member, _PRODUCER)
            self._register(buyer, seller, opinion, 2 * opinion.usual_quantity)

    def answer_requests(self, terminal: Terminal) -> None:
        """A member agrees unless the trade has gone clearly its way."""
        allowed = timedelta(minutes=self._state.rules.cancellation.consent_minutes)
        for trade, answer_by in terminal.requests_to_answer():
            if self._state.now - (answer_by - allowed) < _THINKING_TIME:
                continue
            opinion, agree = self._outlook.opinions.get(trade.contract), False
            if opinion:
                # Without the push, or the one who pushed the price could undo the cost of that.
                gain = opinion.value - trade.price
                gain *= 1 if trade.buyer.member == terminal.user.member else -1
                agree = gain < _FORGIVEN * opinion.half_spread and self._goodwill.grants(
                    trade.counterparty(terminal.user.member),
                    max(gain, opinion.half_spread) * trade.quantity * trade.hours,
                )
            terminal.send(commands.AnswerCancellation(trade=trade.number, agree=agree))

    def _register(self, buyer: str, seller: str, opinion: Opinion, quantity: int) -> None:
        if price := self._outlook.price(opinion, "buy", 0):
            self._operator.send(
                commands.RegisterOtcTrade(
                    buyer=buyer,
                    seller=seller,
                    contract=opinion.contract.name,
                    price=price,
                    quantity=self._outlook.quantity(quantity),
                )
            )

    def _report(self, opinion: Opinion) -> None:
        name, send = opinion.contract.name, self._operator.send
        price = self._outlook.price(opinion, "buy", self._random.uniform(-1, 1))
        quantity = self._outlook.quantity(self._random.randint(1, 3))
        previous = self._state.settlement_prices.get(name)
        if price is None:
            return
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
