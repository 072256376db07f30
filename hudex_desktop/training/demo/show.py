"""What happens in the demo's scenes, and the figures that their captions quote."""

from __future__ import annotations

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Protocol

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.crowd import carry_out, changes_to_reach, churn, place
from hudex_desktop.training.drills.phrases import Facts
from hudex_engine.imports.rulebook_file import load_rulebook

CONTRACT = "BL Aug-21"
_EDITION, _SEED, _START = "2021", 7, datetime(2021, 7, 19, 15)
_QUANTITY = 5


class Screen(Protocol):
    """The trader's hands. Each call returns when the screen shows its effect."""

    async def point_at(self, contract: str, *parts: str) -> None: ...
    async def open_deal(self, contract: str, quantity: int) -> None: ...
    async def open_order(self, contract: str, side: hudex.Side, quantity: int) -> None: ...
    async def type_price(self, price: Decimal) -> None: ...
    async def send(self) -> None: ...
    async def send_and_be_warned(self) -> None: ...
    async def go_back(self) -> None: ...
    async def firm_withheld(self) -> None: ...
    async def explain(self, contract: str) -> None: ...
    async def close_dialog(self) -> None: ...


async def create_exchange() -> hudex.LocalExchange:
    """Its clock stands still and is moved in fixed steps, so the seed decides everything."""
    return await hudex.LocalExchange.create(rules=_EDITION, at=_START, seed=_SEED)


class Show:
    def __init__(
        self,
        exchange: hudex.LocalExchange,
        trader: hudex.Client,
        operator: hudex.Client,
        screen: Screen,
    ) -> None:
        self._exchange, self._market = exchange, trader.market
        self.trader, self.operator, self.screen = trader, operator, screen
        self._rules = load_rulebook(_EDITION)
        listing, segments = self._market.contracts[CONTRACT], self._market.status.segments
        self.facts: Facts = {
            "contract": CONTRACT,
            "hours": listing.hours,
            "threshold": listing.warning_percent,
            "collar": self._rules.products[listing.product].collar_percent or 0,
            "limit": self._market.otr("power").number_limit or 0,
            "clearing_house": segments["power"].clearing_house,
        }
        self._meant = Decimal(0)

    async def open_deal(self) -> None:
        best = self._market.asks(CONTRACT)[0]
        quantity = min(best.quantity, _QUANTITY)
        self.facts.update(quantity=quantity, price=best.price)
        await self.screen.open_deal(CONTRACT, quantity)

    async def deal(self) -> None:
        await self.screen.send()
        fill = self._market.fills[-1]
        energy = fill.quantity * fill.hours
        self.facts.update(energy=energy, value=energy * fill.price)

    async def mistype(self) -> None:
        # Far enough behind the best bid to be still there at the close.
        self._meant = self._market.bids(CONTRACT)[0].price - 2
        self.facts.update(meant=self._meant, slip=self._meant + 10)
        await self.screen.open_order(CONTRACT, "buy", _QUANTITY)
        await self.screen.type_price(self._meant + 10)

    async def be_warned(self) -> None:
        await self.screen.send_and_be_warned()

    async def correct(self) -> None:
        await self.screen.go_back()
        await self.screen.type_price(self._meant)
        await self.screen.send()

    async def halt(self) -> None:
        await carry_out(self.operator, hudex.HaltTrading(segment="power"))

    async def resume(self) -> None:
        await carry_out(self.operator, hudex.ResumeTrading(segment="power"))

    async def firm(self) -> None:
        await self.screen.firm_withheld()

    async def run_wild(self) -> None:
        otr = self._market.otr("power")
        actions = (otr.number_limit or 0) * max(otr.trades, 1) * 9 // 10
        async with await self._exchange.connect("alfa2") as colleague:
            order = await place(colleague, CONTRACT, "buy", 1, self._meant - 1)
            await churn(
                colleague, self.operator, order, changes_to_reach(actions, otr, self._rules)
            )
            await carry_out(colleague, hudex.CancelOrder(order_id=order.id))
        self.facts["ratio"] = self._market.otr("power").by_number

    async def close_the_day(self) -> None:
        closing = self._market.status.segments["power"].next_change
        await carry_out(self.operator, hudex.MoveClock(to=closing + timedelta(minutes=1)))
        self.facts["settlement"] = self._market.contracts[CONTRACT].settlement or 0

    async def explain(self) -> None:
        await self.screen.explain(CONTRACT)

    async def read_statement(self) -> None:
        await self.screen.close_dialog()
        clearing = (await carry_out(self.trader, hudex.DescribeClearing())).clearing
        assert clearing is not None
        self.facts["margin"] = clearing.statements[-1].margin
