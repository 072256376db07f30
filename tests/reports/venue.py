"""A stored exchange, reached through its clients, and its reports as rows."""

import csv
import io
from datetime import date, datetime
from decimal import Decimal
from xml.etree import ElementTree

from hudex_desktop import client as hudex
from tests.support import AUG, MONDAY, order

DAY = date(2021, 7, 19)
LEI = "529900T8BM49AURSDO55"
EVA = hudex.Person("Éva Mária", "Kővári", "HU", date(1980, 2, 3))
EVAS_ID = "HU19800203EVA##KOVAR"


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def written(records, delimiter=",", encoding="utf-8"):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0]), delimiter=delimiter)
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue().encode(encoding)


def columns(records, *titles):
    return [tuple(each[title] for title in titles) for each in records]


def texts(content, kind, *paths):
    """Of each element of that kind in an XML file, the text at each path."""
    paths = ["/".join("{*}" + part for part in each.split("/")) for each in paths]
    found = ElementTree.fromstring(content).iterfind(".//{*}" + kind)
    return [tuple(map(each.findtext, paths)) for each in found]


class Venue:
    def __init__(self, exchange):
        self.exchange, self._clients = exchange, {}

    @classmethod
    async def open(cls, path, at=MONDAY, **options):
        start = datetime.fromisoformat(at)
        return cls(await hudex.LocalExchange.create(path, at=start, **options))

    async def __aenter__(self):
        return self

    async def __aexit__(self, *error):
        await self.exchange.close()

    async def client(self, user):
        if user not in self._clients:
            self._clients[user] = await self.exchange.connect(user)
        return self._clients[user]

    async def send(self, user, command):
        return await (await self.client(user)).send(command)

    async def do(self, user, command):
        reply = await self.send(user, command)
        assert reply.ok, reply.message
        return reply

    async def enter(self, user, *terms, **fields):
        return (await self.do(user, order(*terms, confirm=True, **fields))).order.id

    async def trade(self, quantity, price="70", contract=AUG, buyer="alfa1", seller="beta1", **own):
        await self.enter(seller, "sell", quantity, price, contract)
        reply = await self.do(buyer, order("buy", quantity, price, contract, confirm=True, **own))
        return reply.fills[0].trade

    async def move_to(self, text):
        await self.do("operator", hudex.MoveClock(to=datetime.fromisoformat(text)))

    async def set_price(self, price, contract=AUG):
        await self.do("operator", hudex.SetSettlementPrices(prices={contract: Decimal(price)}))

    async def cancel_late(self, trade):
        await self.do("operator", hudex.AllowLateRequest(trade=trade))
        if not (await self.do("alfa1", hudex.CancelTrade(trade=trade))).fills[0].cancelled:
            await self.do("beta1", hudex.AnswerCancellation(trade=trade, agree=True))

    async def files(self, user="operator", day=DAY, **fields):
        """By name, without the date."""
        names = (await self.do(user, hudex.MakeReports(day=day, **fields))).file_names
        client = await self.client(user)
        return {name.partition("_")[2]: await client.fetch(name) for name in names}

    async def table(self, name, user="operator", day=DAY):
        await self.do(user, hudex.MakeReports(day=day))
        return rows(await (await self.client(user)).fetch(f"{day}_{name}.csv"))

    async def report(self, user="alfa1", day=DAY):
        reports = (await self.do(user, hudex.DescribeReporting())).reporting.reports
        return next((each for each in reports if each.day == day), None)

    async def held(self, user="alfa1", day=DAY):
        report = await self.report(user, day)
        return {
            (
                "own" if e.holder == report.entity else e.holder,
                e.contract,
                e.risk_reducing,
                e.venue,
            ): e.quantity
            for e in report.lines
        }

    async def upload(self, content, name="upload.csv", user="alfa1"):
        return await self.send(user, hudex.UploadPositionReport(name=name, content=content))

    async def register(self, code, **fields):
        await self.do("alfa1", hudex.SaveRegisterEntry(entry=hudex.RegisterEntry(code, **fields)))

    async def notices(self, user, kind):
        await self.do(user, hudex.Ping())
        return [each for each in (await self.client(user)).market.notices if each.kind == kind]
