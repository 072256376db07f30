"""What happens in the demo's scenes, and the figures that their captions quote."""

from __future__ import annotations

from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Protocol

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.training.demo.scenes import Chapter, Scene
from hudex_desktop.training.drills.crowd import carry_out, changes_to_reach, churn, let_pass, place
from hudex_desktop.training.drills.phrases import Facts
from hudex_engine.imports.rulebook_file import load_rulebook

_EDITION, _SEED = "2021", 7
_QUANTITY = 5
# Near enough to the best price to be in view, and far enough not to be hit at once.
_BEHIND = Decimal("0.10")
_FALL_PERCENT = 8
_DEPOSIT_STEP = 5_000
_MINUTE = timedelta(minutes=1)
# The simulated members need this long to answer an event, and to fill the books in the morning.
_REQUOTING_SECONDS = 120
_WARMING_UP = timedelta(minutes=10)


class Screen(Protocol):
    """The trader's hands. Each call returns when the screen shows its effect."""

    async def point_at(self, contract: str, *parts: str) -> None: ...
    async def open_deal(self, contract: str, quantity: int) -> None: ...
    async def open_order(self, contract: str, side: hudex.Side, quantity: int) -> None: ...
    async def open_spread(self, first: str, second: str, quantity: int) -> None: ...
    async def type_price(self, price: Decimal) -> None: ...
    async def send(self) -> None: ...
    async def send_and_be_warned(self) -> None: ...
    async def go_back(self) -> None: ...
    async def firm_withheld(self) -> None: ...
    async def explain(self, contract: str) -> None: ...
    async def close_dialog(self) -> None: ...


async def create_exchange(chapter: Chapter) -> hudex.LocalExchange:
    """Its clock stands still and is moved in fixed steps, so the seed decides everything."""
    return await hudex.LocalExchange.create(rules=_EDITION, at=chapter.start, seed=_SEED)


class Show:
    """One chapter on its exchange."""

    def __init__(
        self,
        chapter: Chapter,
        exchange: hudex.LocalExchange,
        trader: hudex.Client,
        operator: hudex.Client,
        screen: Screen,
    ) -> None:
        self.chapter, self._exchange, self._screen = chapter, exchange, screen
        self._trader, self._operator, self._market = trader, operator, trader.market
        self._rules, self._contract = load_rulebook(_EDITION), chapter.contract
        self._listing = listing = self._market.contracts[chapter.contract]
        self.facts: Facts = {
            "contract": listing.name,
            "hours": listing.hours,
            "threshold": listing.warning_percent,
            "collar": self._rules.products[listing.product].collar_percent or 0,
            "limit": self._market.otr(listing.segment).number_limit or 0,
            "clearing_house": self._market.status.segments[listing.segment].clearing_house,
        }
        self._meant = Decimal(0)

    async def open_scene(self, scene: Scene) -> None:
        if scene.action:
            await getattr(self, scene.action)()
        await self._screen.point_at(self._contract, *scene.frame)

    async def let_pass(self, seconds: int) -> None:
        await let_pass(self._operator, seconds=seconds)

    def is_closed(self) -> bool:
        segments = self._market.status.segments.values()
        return any(each.phase in ("closed", "inactive") for each in segments)

    async def hand_over(self) -> None:
        """Leaves the market in trading hours, with its clock running."""
        if self.is_closed():
            while self.is_closed():
                await carry_out(self._operator, hudex.SkipToNextPhase())
            await self._move_to(self._market.clock.now + _WARMING_UP)
        await carry_out(self._operator, hudex.SetClockSpeed(speed=1))

    # The scenes' actions, by chapter.

    async def open_deal(self) -> None:
        best = self._market.asks(self._contract)[0]
        quantity = min(best.quantity, _QUANTITY)
        self.facts.update(quantity=quantity, price=best.price)
        await self._screen.open_deal(self._contract, quantity)

    async def deal(self) -> None:
        await self._screen.send()
        fill = self._market.fills[-1]
        energy = fill.quantity * fill.hours
        self.facts.update(energy=energy, value=energy * fill.price)

    async def mistype(self) -> None:
        self._meant = self._market.asks(self._contract)[0].price + _BEHIND
        self.facts.update(meant=self._meant, slip=self._meant - 10)
        await self._screen.open_order(self._contract, "sell", _QUANTITY)
        await self._screen.type_price(self._meant - 10)

    async def be_warned(self) -> None:
        await self._screen.send_and_be_warned()

    async def correct(self) -> None:
        await self._screen.go_back()
        await self._screen.type_price(self._meant)
        await self._screen.send()

    async def close_the_day(self) -> None:
        # A fill on the way would add a trade that the captions know nothing of.
        await carry_out(self._trader, hudex.CancelAllOrders())
        await self._close(self._listing.segment)
        self.facts["settlement"] = self._market.contracts[self._contract].settlement or 0

    async def explain(self) -> None:
        await self._screen.explain(self._contract)

    async def read_statement(self) -> None:
        await self._screen.close_dialog()
        self.facts["margin"] = self._market.balance().margin

    async def halt(self) -> None:
        self._meant = self._market.bids(self._contract)[0].price - _BEHIND
        self.facts["meant"] = self._meant
        await place(self._trader, self._contract, "buy", _QUANTITY, self._meant)
        await carry_out(self._operator, hudex.HaltTrading(segment="power"))

    async def resume(self) -> None:
        await carry_out(self._operator, hudex.ResumeTrading(segment="power"))
        await self.let_pass(_REQUOTING_SECONDS)

    async def firm(self) -> None:
        await self._screen.firm_withheld()

    async def run_wild(self) -> None:
        otr = self._market.otr("power")
        actions = (otr.number_limit or 0) * max(otr.trades, 1) * 9 // 10
        async with await self._exchange.connect("alfa2") as colleague:
            order = await place(colleague, self._contract, "buy", 1, self._meant - 1)
            changes = changes_to_reach(actions, otr, self._rules)
            await churn(colleague, self._operator, order, changes)
            await carry_out(colleague, hudex.CancelOrder(order_id=order.id))
        self.facts["ratio"] = round(self._market.otr("power").by_number)

    async def buy(self) -> None:
        limit = self._market.asks(self._contract)[-1].price
        await place(self._trader, self._contract, "buy", _QUANTITY, limit, type="fill_and_kill")
        quantity = sum(each.quantity for each in self._market.fills)
        self.facts.update(quantity=quantity, energy=quantity * self._listing.hours)

    async def begin_delivery(self) -> None:
        await self._move_to(datetime.combine(self._listing.first_day, time(6)))
        clearing = (await carry_out(self._trader, hudex.DescribeClearing())).clearing
        assert clearing is not None
        day = clearing.nominations[-1]
        self.facts.update(quantity=day.quantity, energy=day.quantity * day.hours)

    async def open_spread(self) -> None:
        await carry_out(self._operator, hudex.SetSpreads(on=True))
        first, begins = self._listing, self._listing.last_day + timedelta(days=1)
        second = next(
            each.name
            for each in self._market.contracts.values()
            if (each.product, each.first_day) == (first.product, begins)
        )
        bought, sold = self._market.asks(first.name)[0], self._market.bids(second)[0]
        quantity = min(bought.quantity, sold.quantity, _QUANTITY)
        self.facts.update(second=second, quantity=quantity, difference=bought.price - sold.price)
        self.facts.update(bought=bought.price, sold=sold.price)
        await self._screen.open_spread(first.name, second, quantity)

    async def deal_spread(self) -> None:
        await self._screen.send()
        self._note_margin()

    async def cascade(self) -> None:
        await self._close(self._listing.segment)
        month = self._market.positions[0]
        self.facts["settlement"] = round(month.cascaded_value / (month.cascaded * month.hours), 2)

    async def buy_on_thin_collateral(self) -> None:
        await self.buy()
        await self._deposit(self._market.balance().initial_margin or Decimal(0))

    async def shock(self) -> None:
        headline = tr("Mild weather is forecast, and power falls")
        fall = hudex.ShockPrices(
            percent=Decimal(-_FALL_PERCENT), headline=headline, segment="power"
        )
        await carry_out(self._operator, fall)
        await self.let_pass(_REQUOTING_SECONDS)
        self.facts["fall"] = _FALL_PERCENT

    async def be_called(self) -> None:
        await self._close(*self._market.status.segments)
        balance = self._market.balance()
        self.facts.update(call=balance.call, loss=-balance.margin)

    async def meet_the_call(self) -> None:
        balance = self._market.balance()
        assert balance.call_due is not None
        await self._move_to(balance.call_due - 30 * _MINUTE)
        await self._deposit(balance.call)

    async def _deposit(self, least: Decimal) -> None:
        amount = (int(least) // _DEPOSIT_STEP + 1) * _DEPOSIT_STEP
        member = self._market.identity.member
        await carry_out(self._operator, hudex.Deposit(member=member, amount=Decimal(amount)))
        self.facts["deposit"] = amount
        self._note_margin()

    def _note_margin(self) -> None:
        """In whole euros, as the strip above the sheet has them."""
        balance = self._market.balance()
        initial, collateral = balance.initial_margin or 0, balance.collateral or 0
        self.facts.update(initial=round(initial), free=round(collateral - initial))

    async def _close(self, *segments: hudex.Segment) -> None:
        closing = max(self._market.status.segments[each].next_change for each in segments)
        await self._move_to(closing + _MINUTE)

    async def _move_to(self, instant: datetime) -> None:
        await carry_out(self._operator, hudex.MoveClock(to=instant))
