"""The example, each time with one fault that real systems have."""

from __future__ import annotations

from datetime import datetime

from hudex_desktop import client as hudex
from hudex_desktop.conformance.example import Facts, TradingSystem


class IgnoresHalt(TradingSystem):
    async def until_open(self, contract: str) -> None:
        pass


class IgnoresThrottle(TradingSystem):
    async def until_unthrottled(self) -> None:
        pass

    async def send(self, command: hudex.Command) -> hudex.Reply:
        while (reply := await super().send(command)).codes == ["throttled"]:
            pass
        return reply


class TradesOnStaleData(TradingSystem):
    async def take(self, task: Facts) -> None:
        price = self.client.market.asks(task["contract"])[0].price
        after = datetime.fromisoformat(task["after"])
        await self.client.wait_until(lambda market: market.clock.now >= after)
        await self.buy(task, price)


class DuplicatesAfterReconnect(TradingSystem):
    async def send(self, command: hudex.Command) -> hudex.Reply:
        """It takes an order that was on its way when the connection dropped to be lost."""
        connected: list[bool] = []
        unsubscribe = self.client.subscribe(lambda _: connected.append(self.client.connected))
        try:
            reply = await super().send(command)
        finally:
            unsubscribe()
        return reply if all(connected) else await super().send(command)


EXAMPLES = {
    "good": TradingSystem,
    "ignores-halt": IgnoresHalt,
    "ignores-throttle": IgnoresThrottle,
    "trades-on-stale-data": TradesOnStaleData,
    "duplicates-after-reconnect": DuplicatesAfterReconnect,
}
