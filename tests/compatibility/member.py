"""A member's program, which runs on either release. It prints what it finds as JSON.

member.py join PORT FINGERPRINT OPERATOR_PASSWORD    trades through a day on a server
member.py store FILE                                 does the same on a new exchange
member.py open FILE                                  only looks
"""

import asyncio
import json
import sys
from datetime import datetime, timedelta
from decimal import Decimal

from hudex_desktop import client as hudex

AUG = "BL Aug-21"


async def done(client, command):
    reply = await client.send(command)
    assert reply.ok, (command, reply.message)
    return reply


async def work(operator, connect):
    await done(operator, hudex.SetClockSpeed(speed=0))
    for name in ("OLD1", "OLD2"):
        await done(operator, hudex.SaveMember(member=hudex.Member(name)))
        trader = hudex.User(name.lower(), member=name, short_code=name)
        await done(operator, hudex.SaveUser(user=trader))
    await done(operator, hudex.SetSettlementPrices(prices={AUG: Decimal(70)}))
    buyer, seller = [await connect(name) for name in ("old1", "old2")]
    order = {"contract": AUG, "price": Decimal(70), "confirm": True}
    await done(seller, hudex.SubmitOrder(side="sell", quantity=5, validity="gtc", **order))
    (fill,) = (await done(buyer, hudex.SubmitOrder(side="buy", quantity=3, **order))).fills
    refused = await buyer.send(hudex.SubmitOrder(side="buy", quantity=0, **order))
    assert (fill.quantity, refused.status) == (3, "rejected")
    await done(buyer, hudex.DescribeCancellation(trade=fill.trade))
    await done(operator, hudex.HaltTrading(segment="gas"))
    await done(operator, hudex.SanctionMember(member="OLD2", kind="warning", reason="Late"))
    day = operator.market.clock.now
    await done(operator, hudex.MoveClock(to=day + timedelta(days=1)))
    await done(operator, hudex.DescribeMembers())
    await done(buyer, hudex.DescribeRules())
    await done(buyer, hudex.ExplainSettlement(contract=AUG))
    for name in (await done(buyer, hudex.MakeReports(day=day.date()))).file_names:
        assert await buyer.fetch(name)
    assert all(each.connected for each in (buyer, seller, operator))
    for each in (buyer, seller):
        await each.close()


async def look(connect):
    found = {}
    for name in ("old1", "old2"):
        async with await connect(name) as client:
            market = client.market
            clearing = (await done(client, hudex.DescribeClearing())).clearing
            found[name] = {
                "fills": [[e.contract, e.side, e.quantity, str(e.price)] for e in market.fills],
                "orders": [[each.remaining, each.state] for each in market.orders.values()],
                "halts": [each.title for each in market.status.halts],
                "notices": [each.text for each in market.notices],
                "statements": len(clearing.statements),
            }
    print(json.dumps(found))


async def join(port, fingerprint, password):
    exchange = hudex.RemoteExchange("127.0.0.1", int(port), fingerprint=fingerprint)
    async with await exchange.connect("operator", password) as operator:

        async def connect(name):
            await done(operator, hudex.SetPassword(user=name, password=password))
            return await exchange.connect(name, password)

        await work(operator, connect)
        await look(connect)


async def store(path):
    at = datetime(2021, 7, 5, 10, tzinfo=hudex.BUDAPEST)
    async with await hudex.LocalExchange.create(path, at=at) as exchange:
        await work(await exchange.connect("operator"), exchange.connect)
        await look(exchange.connect)


async def open_(path):
    async with await hudex.LocalExchange.open(path) as exchange:
        await look(exchange.connect)


if __name__ == "__main__":
    asyncio.run({"join": join, "store": store, "open": open_}[sys.argv[1]](*sys.argv[2:]))
