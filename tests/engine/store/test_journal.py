import asyncio
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime

import pytest

from hudex_desktop.client import JournalError, LocalExchange
from hudex_engine.core.settlement.events import SettlementPricesPublished
from hudex_engine.store.journal import Journal
from tests.support import AUG, CHECKOUT, Floor, encoded, order

START = datetime(2021, 7, 19, 9)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX resource limits")

TRADER = """
import asyncio, itertools, json, sys
from datetime import datetime
from decimal import Decimal
from hudex_desktop.client import *

async def main(path, most_bytes):
    exchange = await LocalExchange.create(path, at=datetime(2021, 7, 19, 9), speed=60)
    clients = [await exchange.connect(user) for user in ("alfa1", "beta1")]
    if most_bytes:
        import resource
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
    for count in itertools.count():
        client, side = clients[count % 2], ("buy", "sell")[count % 2]
        price = 70 + Decimal(count * 7 % 5) / 100
        try:
            reply = await client.send(SubmitOrder(
                contract="BL Aug-21", side=side, price=price, quantity=1 + count % 4
            ))
        except NotConnectedError as error:
            print(json.dumps({"stopped": str(error), "told": clients[0].disconnect_reason}))
            return await exchange.close()
        if reply.ok:
            acknowledged = {
                "order": reply.order.id,
                "trades": len(client.market.trades),
                "now": client.market.clock.now.timestamp(),
            }
            print(json.dumps(acknowledged), flush=True)

asyncio.run(main(sys.argv[1], int(sys.argv[2])))
"""


def start_trader(path, most_bytes=0):
    command = [sys.executable, "-c", TRADER, str(path), str(most_bytes)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, cwd=CHECKOUT, text=True)


def recovered(path):
    with closing(Journal(path)) as journal:
        return journal.recover()


def sql(path, statement, *values):
    with closing(sqlite3.connect(str(path))) as database, database:
        return database.execute(statement, values).fetchall()


@pytest.fixture
async def stored(tmp_path):
    path = tmp_path / "Gyakorló tőzsde #1?.hudex".replace("?", "" if os.name == "nt" else "?")
    async with await LocalExchange.create(path, at=START) as exchange:
        alfa, beta = await exchange.connect("alfa1"), await exchange.connect("beta1")
        await alfa.send(order("buy", 5, "70"))
        await beta.send(order("sell", 2, "70"))
    return path


def test_what_was_acknowledged_survives_a_kill(tmp_path):
    with start_trader(tmp_path / "a.hudex") as trader:
        lines = [trader.stdout.readline() for _ in range(200)]
        trader.kill()
        lines += [line for line in trader.stdout if line.endswith("\n")]
    last, state = json.loads(lines[-1]), recovered(tmp_path / "a.hudex").state
    assert last["order"] <= state.last_order_id <= last["order"] + 1
    assert state.last_trade >= last["trades"] > 50
    assert state.now.timestamp() >= last["now"]
    otr = state.members["ALFA"].segment_otr["power"]
    assert otr.traded_volume == state.members["ALFA"].portfolio.net(AUG) > 0


async def test_after_a_crash_books_are_as_they_were_until_an_absent_user_is_logged_out(tmp_path):
    floor = Floor()
    floor.enter("beta1", "buy", 1, "70")
    floor.enter("alfa1", "buy", 9, "70", type="iceberg", visible=2)
    floor.enter("beta1", "buy", 3, "70")
    floor.enter("gamma1", "sell", 4, "70")
    Journal.create(tmp_path / "a.hudex", floor.gateway.collect().events, floor.state.now).close()
    async with await LocalExchange.open(tmp_path / "a.hudex") as exchange:
        alfa = await exchange.connect("alfa1")
        assert [each.quantity for each in alfa.market.bids(AUG)] == [2, 2]
        assert alfa.market.bids(AUG)[1].entry == alfa.market.orders[2].entry
        assert alfa.market.contracts[AUG].last == 70
        await alfa.wait_until(lambda market: len(market.bids(AUG)) == 1, timeout=30)
        assert alfa.market.orders[2].state == "firm"


@posix_only
def test_a_full_disk_stops_the_exchange_and_loses_nothing(tmp_path):
    with start_trader(tmp_path / "a.hudex", 300_000) as trader:
        *acknowledged, end = map(json.loads, trader.stdout)
    assert trader.returncode == 0
    assert "disk may be full" in end["stopped"]
    assert end["told"] == end["stopped"]
    assert recovered(tmp_path / "a.hudex").state.last_order_id == acknowledged[-1]["order"]


async def test_a_second_instance_is_refused(tmp_path):
    with start_trader(tmp_path / "a.hudex") as trader:
        try:
            trader.stdout.readline()
            with pytest.raises(JournalError, match="in use"):
                await LocalExchange.open(tmp_path / "a.hudex")
        finally:
            trader.kill()
    async with await LocalExchange.open(tmp_path / "a.hudex") as first:
        with pytest.raises(JournalError, match="in use"):
            await LocalExchange.open(tmp_path / "a.hudex")
        assert (await first.connect("gamma1")).connected


async def refused_and_untouched(path, said):
    before = path.read_bytes()
    with pytest.raises(JournalError, match=said):
        await LocalExchange.open(path)
    assert path.read_bytes() == before


async def test_a_newer_format_is_left_alone(stored):
    sql(stored, "PRAGMA user_version = 99")
    await refused_and_untouched(stored, "newer HUDEX Desktop")


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: b"not a database at all" * 100,
        lambda data: data[: len(data) // 2],
        lambda data: data[:4096] + b"\xff" * 4096 + data[8192:],
        lambda data: data[:100] + b"\xff" * 3996 + data[4096:],
    ],
)
async def test_a_damaged_file_is_left_alone(stored, damage):
    stored.write_bytes(damage(stored.read_bytes()))
    await refused_and_untouched(stored, "damaged")


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE event_groups SET events = x'0102' WHERE id = 4",
        "DELETE FROM event_groups WHERE id = 4",
    ],
)
async def test_a_damaged_record_is_noticed(stored, statement):
    sql(stored, "DELETE FROM snapshots")
    sql(stored, statement)
    await refused_and_untouched(stored, "damaged")


@pytest.mark.parametrize("change", ["state = x'00'", "layout = 'of another release'"])
def test_a_bad_snapshot_is_rebuilt_from_the_events(stored, change):
    from_snapshot = encoded(recovered(stored).state)
    assert len(sql(stored, "SELECT 1 FROM snapshots")) == 1
    sql(stored, f"UPDATE snapshots SET {change}")
    assert encoded(recovered(stored).state) == from_snapshot


async def test_a_new_exchange_never_replaces_a_file(stored):
    before = stored.read_bytes()
    with pytest.raises(JournalError, match="already exists"):
        await LocalExchange.create(stored)
    assert stored.read_bytes() == before
    assert list(stored.parent.iterdir()) == [stored]


def test_recovery_runs_no_rule_again(tmp_path):
    floor = Floor()
    floor.trade(1, "70")
    stored = floor.gateway.collect().events
    # Under these prices the collar would have refused both orders.
    stored.insert(1, SettlementPricesPublished({AUG: 2000}))
    Journal.create(tmp_path / "a.hudex", stored, floor.state.now).close()
    assert recovered(tmp_path / "a.hudex").state.trades[1].price == 7000


def test_a_simulated_week_recovers_to_the_live_state(tmp_path):
    floor = Floor("2021-07-27T10:30", seed=3)
    floor.move_to("2021-08-03T10:30")
    Journal.create(tmp_path / "a.hudex", floor.gateway.collect().events, floor.state.now).close()
    assert encoded(recovered(tmp_path / "a.hudex").state) == encoded(floor.state)


async def test_commands_that_arrive_together_share_a_commit(tmp_path):
    async with await LocalExchange.create(tmp_path / "a.hudex", at=START) as exchange:
        alfa = await exchange.connect("alfa1")
        replies = await asyncio.gather(*(alfa.send(order("buy", 1, "70")) for _ in range(80)))
    assert all(reply.ok for reply in replies)
    assert len(sql(tmp_path / "a.hudex", "SELECT id FROM event_groups")) < 10
