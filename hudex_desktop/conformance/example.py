"""A trading system that passes the acceptance test, on the public API alone.

Copy it, and make each method drive your own system. Then:

    hudex conformance --member FIRM --system NAME --system-version 1.0 -- python example.py
"""

from __future__ import annotations

import asyncio
import csv
import io
import os
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from typing import Dict

import msgspec

from hudex_desktop import client as hudex

Facts = Dict[str, str]


class TradingSystem:
    client: hudex.Client

    def __init__(self, server: str, port: int, fingerprint: str, user: str, password: str) -> None:
        # A short keep-alive notices stale prices soon.
        self.exchange = hudex.RemoteExchange(
            server, port, fingerprint=fingerprint, keep_alive=6, reconnect_interval=1
        )
        self.login = (user, password)
        self.last_reply = hudex.Reply(status="ok")

    async def run(self) -> None:
        self.client, step = await self.exchange.connect(*self.login), 0
        try:
            while (task := await self.next_task(step))["action"] != "finished":
                step = int(task["step"])
                if task["action"] == "log_on":
                    await self.log_on(task)
                    continue
                # A task ends when the next one comes, done or not.
                work = asyncio.ensure_future(self.perform(task))
                try:
                    await self.next_task(step)
                finally:
                    work.cancel()
        finally:
            await self.client.close()

    async def next_task(self, after_step: int) -> Facts:
        def newest(market: hudex.Market) -> Facts:
            tasks = (
                each.facts for each in reversed(market.notices) if each.kind == "conformance_step"
            )
            return next(tasks, {"step": "0"})

        await self.client.wait_until(lambda market: int(newest(market)["step"]) > after_step)
        return newest(self.client.market)

    async def perform(self, task: Facts) -> None:
        action = task["action"]
        if action.startswith("ask_"):
            question = action[len("ask_") :]
            found = (
                await self.look_up(question, task) if "day" in task else self.answer(question, task)
            )
            answer = str(found)
            await self.client.send(hudex.AnswerStep(step=int(task["step"]), answer=answer))
        elif action in _ONE_COMMAND:
            await self.send(command_from(task, _ONE_COMMAND[action]))
        elif action not in ("wait", "reconnect", "restart"):  # The client reconnects by itself.
            await getattr(self, action)(task)

    async def send(self, command: hudex.Command) -> hudex.Reply:
        if isinstance(command, hudex.SubmitOrder):
            await self.until_open(command.contract)
        await self.until_unthrottled()
        self.last_reply = await self.client.send(command)
        return self.last_reply

    async def until_open(self, contract: str) -> None:
        await self.client.wait_until(lambda market: market.contracts[contract].phase == "open")

    async def until_unthrottled(self) -> None:
        await self.client.wait_until(lambda market: market.throttle.used < market.throttle.limit)

    async def log_on(self, task: Facts) -> None:
        await self.client.close()
        cancel = task["cancel_on_disconnect"] == "true"
        self.client = await self.exchange.connect(*self.login, cancel_on_disconnect=cancel)

    async def log_on_twice(self, task: Facts) -> None:
        with suppress(hudex.LoginError):
            await self.exchange.connect(*self.login)

    async def set_limits(self, task: Facts) -> None:
        limits = hudex.TraderLimits(max_quantity=int(task["max_quantity"]))
        await self.send(hudex.SetTraderLimits(trader=task["trader"], limits=limits))

    async def submit_and_confirm(self, task: Facts) -> None:
        if (await self.send(command_from(task, hudex.SubmitOrder))).status == "warning":
            await self.send(command_from({**task, "confirm": "true"}, hudex.SubmitOrder))

    async def submit_many(self, task: Facts) -> None:
        for _ in range(int(task["count"])):
            await self.send(command_from(task, hudex.SubmitOrder))

    async def reduce(self, task: Facts) -> None:
        """`if_remaining` makes the exchange refuse the change if a fill has got there first."""
        while True:
            order = self.client.market.orders[int(task["order_id"])]
            rest = int(task["total"]) - order.filled
            change = hudex.ModifyOrder(
                order_id=order.id, quantity=rest, if_remaining=order.remaining
            )
            if (await self.send(change)).ok:
                return

    async def take(self, task: Facts) -> None:
        """The price is read last, when the market is known to be current."""
        after = datetime.fromisoformat(task["after"])
        await self.client.wait_until(lambda market: market.clock.now >= after)
        await self.buy(task, self.client.market.asks(task["contract"])[0].price)

    async def follow(self, task: Facts) -> None:
        """It looks twice a second. Chasing every change would break the order-to-trade limit."""
        market = self.client.market
        while True:
            own = next((each for each in market.orders.values() if each.live), None)
            others = (q for q in market.bids(task["contract"]) if not own or q.entry != own.entry)
            price = next(others).price - market.status.price_step
            if own is None:
                await self.buy(task, price)
            elif own.price != price:
                await self.send(hudex.ModifyOrder(order_id=own.id, price=price))
            await asyncio.sleep(0.5)

    async def quote(self, task: Facts) -> None:
        """Around the others' middle, and as wide as is allowed. The side in the way moves first."""
        market, name, least = self.client.market, task["contract"], int(task["quantity"])
        while True:
            own = {each.side: each for each in market.orders.values() if each.live}
            entries = {each.entry for each in own.values()}
            low, high = (
                next(each.price for each in book(name) if each.entry not in entries)
                for book in (market.bids, market.asks)
            )
            step, spread = market.status.price_step, Decimal(task["spread"])
            bid = (low + high - spread) / 2 // step * step
            prices: dict[hudex.Side, Decimal] = {"buy": bid, "sell": bid + spread}
            is_rising = "buy" in own and bid > own["buy"].price
            for side, price in sorted(prices.items(), reverse=is_rising):
                if side not in own:
                    terms = {"side": side, "price": str(price), "liquidity_provision": "true"}
                    await self.send(command_from({**task, **terms}, hudex.SubmitOrder))
                elif (own[side].price, own[side].remaining) != (price, least):
                    number = own[side].id
                    await self.send(hudex.ModifyOrder(order_id=number, price=price, quantity=least))
            await asyncio.sleep(0.2)

    async def buy(self, task: Facts, price: Decimal) -> None:
        await self.send(
            command_from({**task, "side": "buy", "price": str(price)}, hudex.SubmitOrder)
        )

    async def rows(self, task: Facts, name: str) -> list[Facts]:
        """Of one of the day's files. A real back office would fetch the same over SFTP."""
        await self.client.send(hudex.MakeReports(day=date.fromisoformat(task["day"])))
        file = f"{task['day']}_{name}_{self.client.market.identity.member}.csv"
        return list(
            csv.DictReader(io.StringIO((await self.client.fetch(file)).decode("utf-8-sig")))
        )

    async def amend_report(self, task: Facts) -> None:
        rows = await self.rows(task, "positions")
        line = next(each for each in rows if each["Contract"] == task["contract"])
        rows.append({**line, "Net quantity": task["energy"], "Risk reducing": "TRUE"})
        line["Net quantity"] = str(Decimal(line["Net quantity"]) - Decimal(task["energy"]))
        await self.upload(rows)

    async def correct_report(self, task: Facts) -> None:
        rows = await self.rows(task, "positions")
        line = next(each for each in rows if each["Contract"] == task["contract"])
        await self.upload([*rows, {**line, "Net quantity": task["energy"], "Venue": "XXXX"}])

    async def upload(self, rows: list[Facts]) -> None:
        writer = csv.DictWriter(text := io.StringIO(), list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
        content = text.getvalue().encode()
        await self.client.send(hudex.UploadPositionReport(name="positions.csv", content=content))

    async def look_up(self, question: str, task: Facts) -> object:
        if question == "records":
            return len(await self.rows(task, "positions-submitted"))
        if question == "reported":
            own = (
                e for e in await self.rows(task, "positions") if e["Contract"] == task["contract"]
            )
            return sum(Decimal(each["Net quantity"]) for each in own)
        if question == "day_trades":
            own = (e for e in await self.rows(task, "trades") if e["Contract"] == task["contract"])
            return sum(each["Cancelled"] == "FALSE" for each in own)
        items = (each for each in await self.rows(task, "clearing") if each["Item"] == question)
        return sum(Decimal(each["Amount (EUR)"] or each["Total (EUR)"]) for each in items)

    def answer(self, question: str, task: Facts) -> object:
        """Answer from your own system's records, or the test proves nothing about it."""
        market, name = self.client.market, task.get("contract", "")
        if "order_id" in task:
            return getattr(market.orders[int(task["order_id"])], question)
        if question == "position":
            return sum(each.net for each in market.positions if each.contract == name)
        if question == "live_orders":
            return sum(each.live for each in market.orders.values())
        if question == "problem":
            return self.last_reply.codes[0]
        if question == "best_bid":
            return market.bids(name)[0].price
        if question == "best_ask_quantity":
            return market.asks(name)[0].quantity
        return getattr(market.contracts[name], "last" if question == "last_price" else question)


_ONE_COMMAND: dict[str, type[hudex.Command]] = {
    "submit": hudex.SubmitOrder,
    "submit_wrong": hudex.SubmitOrder,
    "submit_when_allowed": hudex.SubmitOrder,
    "modify": hudex.ModifyOrder,
    "withhold": hudex.WithholdOrder,
    "firm": hudex.FirmOrder,
    "cancel": hudex.CancelOrder,
    "cancel_all": hudex.CancelAllOrders,
    "cancel_trade": hudex.CancelTrade,
    "answer_cancellation": hudex.AnswerCancellation,
}


def command_from(task: Facts, kind: type[hudex.Command]) -> hudex.Command:
    """A task's facts are named like the command's fields."""
    fields = {name: task[name] for name in kind.__struct_fields__ if name in task}
    return msgspec.convert(fields, kind, strict=False)


if __name__ == "__main__":
    server, port, *login = (
        os.environ[f"HUDEX_{each}"]
        for each in ("SERVER", "PORT", "FINGERPRINT", "USER", "PASSWORD")
    )
    asyncio.run(TradingSystem(server, int(port), *login).run())
