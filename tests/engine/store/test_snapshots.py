import asyncio
import sqlite3
import threading
import zlib
from contextlib import closing
from datetime import date, datetime

import msgspec
import pytest

from hudex_desktop.client import LocalExchange, MoveClock, NotConnectedError
from hudex_engine.errors import JournalError
from hudex_engine.store.journal import Journal
from hudex_engine.store.snapshots import Snapshot
from tests.support import order

START = datetime(2021, 7, 19, 9)


def stored_after(path):
    with closing(sqlite3.connect(str(path))) as database:
        query = "SELECT (SELECT max(after_group) FROM snapshots), max(id) FROM event_groups"
        return database.execute(query).fetchone()


@pytest.mark.parametrize("slice_size", [1, 7, 200])
async def test_a_snapshot_is_the_state_of_its_instant_whatever_follows(monkeypatch, slice_size):
    monkeypatch.setattr("hudex_engine.store.snapshots._SLICE", slice_size)
    async with await LocalExchange.create(at=date(2021, 7, 19), seed=3) as exchange:
        operator, core = await exchange.connect("operator"), exchange._host.gateway.exchange
        await operator.send(MoveClock(to=datetime(2021, 7, 19, 14)))
        core.ledger.notify_operator("announcement", text="a text with \x001\x00 in it")
        assert core.state.orders
        assert core.state.trades
        then, snapshot = msgspec.json.encode(core.state), Snapshot(core.state)
        await operator.send(MoveClock(to=datetime(2021, 7, 20, 14)))
        assert zlib.decompress(snapshot.packed()) == then
        assert snapshot.size == len(then)


async def test_orders_are_answered_while_a_snapshot_is_packed(tmp_path, monkeypatch):
    may_pack, pack = threading.Event(), Snapshot.packed
    monkeypatch.setattr("hudex_engine.store.snapshots._EVERY_EVENTS", 2)
    monkeypatch.setattr(Snapshot, "packed", lambda each: may_pack.wait(60) and pack(each))
    async with await LocalExchange.create(tmp_path / "a.hudex", at=START) as exchange:
        alfa = await exchange.connect("alfa1")
        for _ in range(3):
            assert (await alfa.send(order("buy", 1, "70"))).ok
        assert len(exchange._host.commits._snapshots._storing) >= 3
        asyncio.get_event_loop().call_later(0.1, may_pack.set)
    snapshot, last_group = stored_after(tmp_path / "a.hudex")
    assert snapshot == last_group


async def test_a_snapshot_that_cannot_be_stored_stops_the_exchange(tmp_path, monkeypatch):
    def fail(*_):
        raise JournalError("The disk is full.")

    async with await LocalExchange.create(tmp_path / "a.hudex", at=START) as exchange:
        alfa = await exchange.connect("alfa1")
        with monkeypatch.context() as patch:
            patch.setattr("hudex_engine.store.snapshots._EVERY_EVENTS", 1)
            patch.setattr(Journal, "add_snapshot", fail)
            confirmed = (await alfa.send(order("buy", 1, "70"))).order
            await exchange._host.commits._snapshots.stored()
        with pytest.raises(NotConnectedError, match="The disk is full"):
            await alfa.send(order("buy", 1, "70"))
    async with await LocalExchange.open(tmp_path / "a.hudex") as exchange:
        assert list((await exchange.connect("alfa1")).market.orders) == [confirmed.id]


@pytest.mark.parametrize(("padding", "snapshots"), [(0, 20), (3 * 2**20, 5)])
async def test_a_larger_state_is_saved_less_often(tmp_path, monkeypatch, padding, snapshots):
    saved = []
    monkeypatch.setattr("hudex_engine.store.snapshots._EVERY_EVENTS", 2)
    monkeypatch.setattr(Journal, "add_snapshot", lambda _, group, state: saved.append(group))
    async with await LocalExchange.create(tmp_path / "a.hudex", at=START) as exchange:
        exchange._host.gateway.exchange.ledger.notify_operator("announcement", text="x" * padding)
        alfa = await exchange.connect("alfa1")
        await exchange._host.commits._snapshots.stored()
        saved.clear()
        for _ in range(20):
            assert (await alfa.send(order("buy", 1, "70"))).ok
            await exchange._host.commits._snapshots.stored()
        assert len(saved) == snapshots


async def test_closing_does_not_wait_for_the_packers_rests(tmp_path, monkeypatch):
    monkeypatch.setattr("hudex_engine.store.snapshots._EVERY_EVENTS", 2)
    monkeypatch.setattr("hudex_engine.store.snapshots._BYTES_BETWEEN_RESTS", 1)
    monkeypatch.setattr("hudex_engine.store.snapshots._REST_SECONDS", 3600)
    async with await LocalExchange.create(tmp_path / "a.hudex", at=START) as exchange:
        alfa = await exchange.connect("alfa1")
        for _ in range(3):
            assert (await alfa.send(order("buy", 1, "70"))).ok
        assert exchange._host.commits._snapshots._storing
    snapshot, last_group = stored_after(tmp_path / "a.hudex")
    assert snapshot == last_group


async def test_closing_ends_though_a_threads_wake_up_is_lost(tmp_path, monkeypatch):
    exchange = await LocalExchange.create(tmp_path / "a.hudex", at=START)
    assert (await (await exchange.connect("alfa1")).send(order("buy", 1, "70"))).ok
    with monkeypatch.context() as patch:
        patch.setattr(asyncio.get_event_loop(), "_write_to_self", lambda: None)
        await asyncio.wait_for(exchange.close(), 30)
    snapshot, last_group = stored_after(tmp_path / "a.hudex")
    assert snapshot == last_group
