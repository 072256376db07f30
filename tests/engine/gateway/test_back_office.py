"""What a member's own systems need, over either protocol."""

from datetime import date, timedelta
from decimal import Decimal
from typing import get_args

import pytest
from stdnum.isin import is_valid

from hudex_desktop import client as hudex
from hudex_engine.core.dispatch import HANDLERS
from hudex_engine.core.state import KEPT_MEMBER_TRADES
from hudex_engine.model.instruments import contract_of
from tests.samples import sample
from tests.support import AUG, MONDAY, Floor, at, order

BOOKS = hudex.User("books", "ALFA", "back_office")


@pytest.fixture
async def logins(tmp_path):
    async with await hudex.LocalExchange.create(tmp_path / "a.hudex", at=at(MONDAY)) as exchange:
        operator = await exchange.connect("operator")
        assert (await operator.send(hudex.SaveUser(user=BOOKS))).ok
        yield [operator] + [await exchange.connect(each) for each in ("books", "alfa1", "beta1")]


async def test_a_back_office_sees_its_own_members_records_and_no_others(logins):
    _, books, alfa, beta = logins
    await beta.send(order("sell", 5, "70", ref="theirs"))
    await alfa.send(order("buy", 2, "70", ref="ours"))
    market = books.market
    assert (market.identity.member, market.identity.role) == ("ALFA", "back_office")
    assert [each.ref for each in market.orders.values()] == ["ours"]
    assert [(each.ref, each.quantity) for each in market.fills] == [("ours", 2)]
    assert [each.net for each in market.positions] == [2]
    for query in (hudex.DescribeClearing, hudex.DescribeMargin, hudex.DescribeFills):
        assert (await books.send(query())).ok
        assert (await books.send(query(member="BETA"))).codes == ["not_permitted"]
    assert (await books.send(hudex.MakeReports(day=date(2021, 7, 19)))).file_names


async def test_a_back_office_can_change_nothing(logins):
    changes = [each for each in get_args(hudex.Command) if each in HANDLERS]
    for kind in (*changes, hudex.UploadPositionReport, hudex.BackUp, hudex.MoveClock):
        assert (await logins[1].send(sample(kind))).codes == ["not_permitted"], kind


async def test_fills_are_given_since_a_trade_even_when_memory_has_dropped_them(logins):
    operator, books, alfa, beta = logins
    await beta.send(order("sell", 1000, "70", type="iceberg", visible=1))
    await alfa.send(order("buy", 10, "70", ref="first"))
    await alfa.send(hudex.CancelTrade(trade=3))
    await beta.send(hudex.AnswerCancellation(trade=3, agree=True))
    await operator.send(hudex.MoveClock(to=at(MONDAY) + timedelta(days=1)))
    await beta.send(order("sell", 1000, "70", type="iceberg", visible=1))
    await alfa.send(order("buy", 1000, "70", ref="second"))
    assert len(books.market.fills) == KEPT_MEMBER_TRADES

    async def fills(**asked):
        return (await books.send(hudex.DescribeFills(**asked))).fills

    early = await fills(after=1)
    assert [each.trade for each in early] == list(range(2, 1002))
    assert [each.status for each in early[:3]] == ["cleared", "cancelled", "cleared"]
    assert [each.trade for each in await fills(after=1001)] == list(range(1002, 1011))
    assert await fills(after=1010) == ()
    assert [each.ref for each in await fills(day=date(2021, 7, 19))] == ["first"] * 10
    assert len(await fills(day=date(2021, 7, 20))) == 1000


def test_orders_are_cancelled_by_reference_contract_or_side():
    floor = Floor()
    ids = [
        floor.enter("alfa1", "buy", 1, "70", ref="a"),
        floor.enter("alfa2", "buy", 1, "69", ref="b", withheld=True),
        floor.enter("alfa1", "sell", 1, "75", ref="c"),
        floor.enter("alfa1", "buy", 1, "70", "BL Sep-21", ref="d"),
        floor.enter("beta1", "buy", 1, "70", ref="a"),
    ]

    def left_after(**chosen):
        floor.do("alfa1", hudex.CancelOrders(**chosen))
        return [ids.index(each) for each in floor.state.orders]

    assert left_after(ref="a") == [1, 2, 3, 4]
    assert left_after(contract="bl aug-21", side="buy") == [2, 3, 4]
    assert left_after(side="buy") == [2, 4]
    for wrong, code in (({"ref": "a"}, "unknown_order"), ({}, "bad_request")):
        assert floor.send("alfa1", hudex.CancelOrders(**wrong)).codes == [code]
    assert floor.send("alfa1", hudex.CancelOrders(ref="", side="sell")).codes == ["bad_request"]
    assert floor.state.members["ALFA"].segment_otr["power"].removes == 2


async def test_a_contracts_isin_serves_as_its_name(logins):
    alfa = logins[2]
    isin = alfa.market.contracts[AUG].isin
    assert isin.startswith("HUXBM210801")
    assert is_valid(isin)
    entered = (await alfa.send(order("buy", 1, "70", isin))).order
    assert (entered.contract, entered.price) == (AUG, Decimal(70))
    assert (await alfa.send(order("buy", 1, "70", isin[:-1] + "1"))).codes == ["unknown_contract"]


@pytest.mark.parametrize("letters", ["BD", "BE", "BW", "BM", "BQ", "BY", "GB", "GS", "GY", "GG"])
def test_an_isin_with_an_impossible_start_names_no_contract(letters):
    assert contract_of(f"HUX{letters}210217X") is None
