"""Each tick here stands for a quarter of a second, however quickly it comes."""

import sqlite3
import tracemalloc
from contextlib import closing
from datetime import date, timedelta
from types import SimpleNamespace

import pytest

from hudex_desktop import client as hudex
from hudex_engine.core.market.events import ClockMoved
from hudex_engine.reports.day import Day
from hudex_engine.store.days import StoredDay
from hudex_engine.store.inspection import inspect
from hudex_engine.store.journal import Journal
from hudex_engine.store.records import pack, sortable
from tests.engine.store.test_journal import recovered
from tests.support import AUG, MONDAY, Floor, at, order


@pytest.fixture
def tick(monkeypatch):
    real = SimpleNamespace(now=0.0)
    monkeypatch.setattr(
        "hudex_engine.runtime.clock.time", SimpleNamespace(monotonic=lambda: real.now)
    )

    async def ticks(client, seconds):
        """With a query in each, as from an open panel."""
        for _ in range(int(seconds * 4)):
            real.now += 0.25
            await client.send(hudex.DescribeContract(contract=AUG))

    return ticks


def crashed(path):
    """A copy of what a crash would leave now."""
    copy = path.with_name("crashed.hudex")
    for suffix in (".hudex", ".hudex-wal"):
        copy.with_suffix(suffix).write_bytes(path.with_suffix(suffix).read_bytes())
    return copy


async def test_an_idle_hour_takes_few_commits_and_little_room(tmp_path, tick):
    path, start = tmp_path / "a.hudex", at("2021-07-19T20:00")
    await (await hudex.LocalExchange.create(path, at=start, speed=1)).close()
    size = path.stat().st_size
    async with await hudex.LocalExchange.open(path) as exchange:
        alfa = await exchange.connect("alfa1")
        await tick(alfa, 3600)
        assert alfa.market.clock.now == start + timedelta(hours=1)
    assert path.stat().st_size - size < 50_000
    with closing(Journal(path)) as journal:
        assert journal.last_group < 140
        assert journal.recover().state.now == start + timedelta(hours=1)
        assert not inspect(journal)


@pytest.mark.parametrize("speed", [1, 60])
async def test_a_crash_never_turns_back_a_clock_that_was_shown(tmp_path, tick, speed):
    path = tmp_path / "a.hudex"
    async with await hudex.LocalExchange.create(path, at=at(MONDAY), speed=speed) as exchange:
        alfa = await exchange.connect("alfa1")
        for seconds in (0.25, 1, 7, 100):
            await tick(alfa, seconds)
            shown = alfa.market.clock.now
            ahead = recovered(crashed(path)).state.now - shown
            assert timedelta(0) <= ahead <= timedelta(seconds=min(seconds, 30) * speed)
            assert (await alfa.send(order("buy", 1, "70"))).ok
            state = recovered(crashed(path)).state
            assert state.now == shown
            assert state.orders == exchange._host.gateway.exchange.state.orders


async def test_a_crash_does_not_bring_the_close_forward(tmp_path, tick):
    path, close = tmp_path / "a.hudex", at("2021-07-19T17:00")
    start = close - timedelta(seconds=100)
    async with await hudex.LocalExchange.create(path, at=start, speed=1) as exchange:
        alfa = await exchange.connect("alfa1")
        await tick(alfa, 99)
        copy = crashed(path)
    restarted = recovered(copy).state.now
    assert close - timedelta(seconds=1) <= restarted < close
    async with await hudex.LocalExchange.open(copy) as exchange:
        assert (await (await exchange.connect("alfa1")).send(order("buy", 1, "70"))).ok
    with closing(Journal(copy)) as journal:
        assert not inspect(journal)
        assert Day(StoredDay(journal, date(2021, 7, 19)), None, None).steps[0].at == restarted


def test_a_days_report_does_not_hold_the_ticks_that_older_releases_stored(tmp_path):
    floor, path = Floor("2021-07-19T20:00"), tmp_path / "a.hudex"
    Journal.create(path, floor.gateway.collect().events, floor.state.now).close()
    times = [floor.state.now + timedelta(seconds=each) for each in range(1, 20_000)]
    with closing(sqlite3.connect(str(path))) as database, database:
        rows = ((sortable(each), pack([ClockMoved(each)])) for each in times)
        database.executemany("INSERT INTO event_groups (until, events) VALUES (?, ?)", rows)
    with closing(Journal(path)) as journal:
        journal.recover()
        tracemalloc.start()
        try:
            day = Day(StoredDay(journal, date(2021, 7, 19)), date(2021, 7, 26), None)
            most = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert day.state.now == at("2021-07-19T23:59:59")
    assert most < 1_000_000
