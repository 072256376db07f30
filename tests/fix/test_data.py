"""Reference data, market data, and what a back office gets."""

import asyncio
from collections import Counter
from datetime import timedelta
from decimal import Decimal

from hudex_desktop import client as hudex
from tests.fix.conftest import Venue
from tests.support import AUG, MONDAY, at, order

ALL_TYPES = "267=6|269=0|269=1|269=2|269=6|269=B|269=C"


async def test_the_list_has_each_contracts_isin_size_and_expiry(venue):
    alfa = await venue.member()
    (everything,) = await alfa.ask("x", "320=r|559=4")
    assert everything.every(55) == list(venue.beta.market.contracts)
    (one,) = await alfa.ask("x", f"320=r|559=0|55={AUG}")
    assert one.of(146, 48, 231, 541) == ("1", "HUXBM2108010", "744", "20210729")
    assert (await alfa.ask("x", "320=r|559=0|55=Nothing"))[0][560] == "2"


async def test_a_subscription_tells_of_halts_and_the_close(venue):
    alfa = await venue.member()
    assert (await alfa.ask("e", f"324=s|55={AUG}|263=1"))[0].of(326, 625) == ("17", "open")
    for command, status in (
        (hudex.HaltTrading(contract=AUG), ("2", "halt")),
        (hudex.ResumeTrading(contract=AUG), ("17", "open")),
        (hudex.SkipToNextPhase(), ("18", "closed")),
    ):
        await venue.operator.send(command)
        assert (await alfa.read("f")).of(326, 625) == status


async def test_the_snapshot_and_its_increments_follow_the_visible_book(venue):
    alfa, gamma = await venue.member(), await venue.exchange.connect("gamma1")
    await venue.operator.send(hudex.SetSettlementPrices(prices={AUG: Decimal(70)}))
    await venue.beta.send(order("buy", 30, "70", type="iceberg", visible=2))
    await venue.beta.send(order("buy", 3, "70"))
    await venue.beta.send(order("buy", 1, "69"))
    (snapshot,) = await alfa.ask("V", f"262=m|263=1|264=1|265=1|{ALL_TYPES}|146=1|55={AUG}")
    assert (snapshot.every(269), snapshot.every(270)) == (list("06BC"), ["70.00", "70.00"])
    assert (snapshot.every(271), snapshot[346]) == (["5", "0", "0"], "2")
    (by_order,) = await alfa.ask("V", f"262=n|263=0|264=0|266=N|267=1|269=0|146=1|55={AUG}")
    assert by_order.every(271) == ["2", "3", "1"]
    await gamma.send(order("sell", 33, "70"))
    changes = await alfa.read("X")
    trades = changes.every(269).count("2")
    assert sum(map(int, changes.every(271)[:trades])) == 33
    assert list(zip(changes.every(279), changes.every(269)))[trades:] == [
        ("2", "0"),
        ("0", "0"),
        ("1", "B"),
        ("1", "C"),
    ]
    assert [each[35] for each in await alfa.ask("2", "7=2|16=0")] == ["4", "W"]
    await alfa.ask("V", f"262=m|263=2|264=0|{ALL_TYPES}|146=1|55={AUG}")
    await venue.beta.send(hudex.CancelAllOrders())
    assert await alfa.rest() == []
    (refused,) = await alfa.ask("V", f"262=m|263=1|264=0|{ALL_TYPES}|146=1|55=Nothing")
    assert refused.of(35, 281) == ("Y", "0")


async def test_a_back_office_gets_a_copy_of_its_own_members_reports_and_cannot_trade(venue):
    books, alfa = await venue.back_office(), await venue.member()
    at_the_desk = await venue.exchange.connect("alfa2")
    await venue.beta.send(order("sell", 3, "70"))
    own = await alfa.order("a", 1, 2, "70", "453=1|448=D1|447=P|452=122")
    await at_the_desk.send(order("buy", 1, "70", ref="desk"))
    copies = await books.rest()
    assert [each.of(17, 11, 150) for each in copies[:2]] == [each.of(17, 11, 150) for each in own]
    assert [each.of(11, 448, 797) for each in copies[2:]] == [("desk", "alfa2", "Y")] * 2
    assert (own[0].every(452), copies[0].every(452)) == (["122", "12"], ["36"])
    assert await alfa.rest() == []
    assert (await books.order("b", 1, 1, "70"))[0].of(35, 380, 379) == ("j", "6", "b")


async def test_an_otc_trade_and_its_cancellation_are_in_the_drop_copy(venue):
    books = await venue.back_office()
    terms = {"contract": AUG, "price": Decimal(70), "quantity": 4}
    await venue.operator.send(hudex.RegisterOtcTrade(buyer="BETA", seller="ALFA", **terms))
    await venue.operator.send(hudex.RefuseClearing(trade=1))
    assert [each.of(150, 17, 54, 32, 14, 58) for each in await books.rest()] == [
        ("F", "T1S", "2", "4", "4", "otc"),
        ("H", "T1SX", "2", "4", "0", "otc"),
    ]


async def test_a_subscription_to_all_statuses_tells_of_a_new_listing(venue):
    alfa = await venue.member()
    assert len(await alfa.ask("e", "324=s|263=1")) == len(venue.beta.market.contracts)
    await venue.operator.send(hudex.MoveClock(to=at("2021-07-20T00:01")))
    while (status := await alfa.read("f"))[55] != "BL 26/07/2021":
        pass
    assert status[625] == "closed"


async def test_trade_capture_and_positions(venue):
    alfa = await venue.member()
    await venue.beta.send(order("sell", 9, "70"))
    for name in "ab":
        await alfa.order(name, 1, 2, "70")
    await venue.operator.send(hudex.RefuseClearing(trade=1))
    await venue.operator.send(hudex.MoveClock(to=at(MONDAY) + timedelta(days=1)))
    books = await venue.back_office()

    async def captured(fields):
        books.send("AD", f"568=t|569=1|{fields}")
        count = int((await books.read("AQ"))[748])
        return [(await books.read()).of(17, 11, 150, 32, 75) for _ in range(count)]

    second = ("T2B", "b", "F", "2", "20210719")
    assert await captured("580=1|75=20210719") == [("T1B", "a", "H", "2", "20210719"), second]
    assert await captured("20004=1") == [second]
    assert await captured("") == []
    answer, position = await books.ask("AN", "710=p|724=0|1=*|581=3|715=20210720|60=<TIME>")
    assert answer.of(35, 727, 728, 729) == ("AO", "1", "0", "0")
    assert position.of(55, 704, 705, 730, 708) == (AUG, "2", "0", "70.00", "0.00")


async def test_a_vendor_gets_prices_and_nobodys_records(venue):
    await venue.operator.send(hudex.SaveUser(user=hudex.User("feed", role="vendor")))
    feed = await venue.member("feed")
    assert (await feed.ask("V", f"262=m|263=0|264=0|{ALL_TYPES}|146=1|55={AUG}"))[0][35] == "W"
    for message in (("AD", "568=t|569=0"), ("AN", "710=p|724=0"), ("AF", "584=m|585=7")):
        assert (await feed.ask(*message))[0].of(35, 380) == ("j", "6")


async def test_increments_add_up_to_the_books_of_a_simulated_day(tmp_path):
    venue = await Venue(tmp_path, seed=1).start()
    alfa, market = await venue.member(), venue.beta.market
    symbols = "|".join(f"55={each}" for each in market.contracts)
    kinds = f"267=2|269=0|269=1|146={len(market.contracts)}"
    await alfa.ask("V", f"262=m|263=1|264=0|265=1|{kinds}|{symbols}")
    followed = set(market.contracts)
    await venue.operator.send(hudex.MoveClock(to=at(MONDAY) + timedelta(days=1, hours=1)))

    def seen():
        books = {}
        for message in alfa.heard:
            entry = {279: "0"}
            for tag, value in message.pairs if message[35] in "WX" else ():
                entry[tag] = value
                if tag == 271 or (tag == 270 and entry[279] == "2"):
                    books[entry[55], entry[269], entry[270]] = int(value) if tag == 271 else 0
        return {key: size for key, size in books.items() if size}

    true = Counter()
    for name in followed & set(market.contracts):
        for kind, quotes in (("0", market.bids(name)), ("1", market.asks(name))):
            for each in quotes:
                true[name, kind, str(each.price)] += each.quantity
    try:
        # The last changes may still be gathering.
        for _ in range(100):
            await alfa.rest()
            if seen() == true:
                break
            await asyncio.sleep(0.05)
        assert seen() == true
        assert len(true) > 100
    finally:
        await venue.stop()
