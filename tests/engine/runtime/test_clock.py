import asyncio
from datetime import date, datetime, timezone

import pytest

from hudex_desktop import client as hudex
from hudex_engine.model import times
from tests.support import MONDAY, at
from tests.support import hudex as run


@pytest.mark.parametrize("seed", [None, 1])
async def test_a_pause_ends_a_move_and_those_behind_it(tmp_path, seed):
    path = tmp_path / "a.hudex"
    async with await hudex.LocalExchange.create(path, at=at(MONDAY), seed=seed) as exchange:
        operator, alfa = await exchange.connect("operator"), await exchange.connect("alfa1")
        far = hudex.MoveClock(to=at("2061-07-19T09:00"))
        moves = asyncio.gather(operator.send(far), operator.send(far))
        await operator.wait_until(lambda market: market.clock.now > at("2021-07-20T09:00"))
        assert not (await alfa.send(hudex.SetClockSpeed(speed=0))).ok
        assert (await operator.send(hudex.SetClockSpeed(speed=10))).ok
        assert not moves.done()
        assert (await operator.send(hudex.SetClockSpeed(speed=0))).ok
        first, second = await moves
        stopped = operator.market.clock.now
        assert first.codes == second.codes == ["interrupted"]
        assert times.stamp(stopped) in first.message
        assert stopped < at("2031-07-19T09:00")
        assert (await operator.send(hudex.MoveClock(to=stopped + times.ONE_DAY))).ok


@pytest.mark.parametrize("day", ["2000-01-03", "2000-01-01T00:00", "0001-01-01", "9999-12-31"])
def test_a_first_day_out_of_reach_is_refused_in_words(tmp_path, day):
    done = run("serve", "--at", day, "--port", 0, "--data-dir", tmp_path, text=True)
    assert done.returncode == 2
    assert "from 2000" in done.stderr
    assert "Traceback" not in done.stderr


async def test_the_first_days_that_can_be_had():
    for day, seed in ((date(2000, 1, 3), None), (date(2000, 1, 4), 1)):
        async with await hudex.LocalExchange.create(at=day, seed=seed) as exchange:
            assert times.local_day((await exchange.connect("alfa1")).market.clock.now) == day


@pytest.mark.parametrize(("year", "starts_in"), [(1970, 2000), (2000, 2000), (2099, 2070)])
async def test_a_computer_with_a_wrong_date_still_gets_an_exchange(monkeypatch, year, starts_in):
    class Wrong(datetime):
        @classmethod
        def now(cls, zone):
            return datetime(year, 1, 1, tzinfo=timezone.utc)

    monkeypatch.setattr(times, "datetime", Wrong)
    async with await hudex.LocalExchange.create(seed=1) as exchange:
        assert (await exchange.connect("alfa1")).market.clock.now.year == starts_in
