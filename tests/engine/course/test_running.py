"""A round on a running exchange with a real clock and a real file."""

import shutil
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_engine.model.times import stamp
from tests.engine.course.rounds import SUPPLIER, event
from tests.support import AUG, at, order

TWO_DAYS = 'title = "Two days"\nbrief = "For all"\nminutes = 2\ndays = 2\nspeed = 60\n' + SUPPLIER
TWO_DAYS += event(day=2, minute=1, news="More load", contract="base_month", net=3)


async def test_the_clock_skips_the_night_and_a_copy_of_the_file_carries_on(tmp_path):
    path = tmp_path / "class.hudex"
    made = hudex.LocalExchange.create(path, at=at("2021-07-19T16:00"), seed=1)
    async with await made as exchange:
        operator, alfa = [await exchange.connect(each) for each in ("operator", "alfa1")]
        assert (await operator.send(hudex.StartRound(scenario=TWO_DAYS, members={"ALFA": ""}))).ok
        await operator.send(hudex.SetClockSpeed(speed=0))
        price = alfa.market.asks(AUG)[0].price + Decimal("0.50")
        bought = await alfa.send(order("buy", 20, price, type="fill_and_kill", confirm=True))
        before = (await alfa.send(hudex.DescribeRound())).round
        # Without the snapshot that closing writes, as after a crash.
        (tmp_path / "crashed").mkdir()
        for each in tmp_path.glob("class.hudex*"):
            shutil.copy(each, tmp_path / "crashed")
    async with await hudex.LocalExchange.open(tmp_path / "crashed" / path.name) as exchange:
        operator, alfa = [await exchange.connect(each) for each in ("operator", "alfa1")]
        assert (await alfa.send(hudex.DescribeRound())).round == before
        await operator.send(hudex.SetClockSpeed(speed=60))
        await alfa.wait_until(lambda market: market.notices[-1].kind == "round_over", 120)
        found = (await alfa.send(hudex.DescribeRound())).round
        assert stamp(found.sessions[1][1]) == "2021-07-20 08:03:00"
        assert [(each.wanted, each.held) for each in found.task.goals] == [
            (23, bought.order.filled)
        ]
