"""Damage before the last snapshot, which opening alone would never meet."""

import asyncio
import random
import shutil
import sqlite3
from contextlib import closing
from datetime import date

import pytest

from hudex_desktop import client as hudex
from hudex_engine.store.inspection import inspect
from hudex_engine.store.journal import Journal
from tests.engine.store.test_journal import recovered, sql
from tests.support import MONDAY, at, encoded, order

DAY = date(2021, 7, 19)


async def two_days(path):
    """Record 5 is the first day's move to 10:00, and 6 and 7 are its trade."""
    async with await hudex.LocalExchange.create(path, at=at(MONDAY)) as exchange:
        operator, alfa, beta = [await exchange.connect(e) for e in ("operator", "alfa1", "beta1")]
        for day in (19, 20):
            await operator.send(hudex.MoveClock(to=at(f"2021-07-{day}T10:00")))
            await alfa.send(order("buy", 2, "70"))
            await beta.send(order("sell", 2, "70"))
    return path


@pytest.fixture
async def stored(tmp_path):
    return await two_days(tmp_path / "a.hudex")


def flip(path, number, place=12, bit=0):
    ((packed,),) = sql(path, "SELECT events FROM event_groups WHERE id = ?", number)
    data = bytearray(path.read_bytes())
    data[data.index(packed) + place] ^= 1 << bit
    path.write_bytes(data)


def statement(text):
    return lambda path: sql(path, text)


DAMAGES = {
    "a flipped bit": (lambda path: flip(path, 6), "1", "6"),
    "the first record": (lambda path: flip(path, 1), "1", "1"),
    "a wrong time": (statement("UPDATE event_groups SET until = '2031' WHERE id = 6"), "1", "6"),
    "no text": (statement("UPDATE event_groups SET until = x'ff' WHERE id = 5"), "1", "5"),
    "missing records": (statement("DELETE FROM event_groups WHERE id IN (5, 6, 9)"), "3", "5"),
    "the last record": (statement("DELETE FROM event_groups WHERE id = 11"), "1", "11"),
}


@pytest.mark.parametrize("kind", DAMAGES)
async def test_damage_is_told_of_and_never_backed_up_and_trading_goes_on(stored, kind, caplog):
    spoil, count, number = DAMAGES[kind]
    spoil(stored)
    async with await hudex.LocalExchange.open(stored) as exchange:
        operator, alfa = await exchange.connect("operator"), await exchange.connect("alfa1")
        await operator.wait_until(lambda m: m.notices[-1].kind == "journal_damaged", timeout=30)
        notice = operator.market.notices[-1]
        assert (notice.facts["count"], notice.facts["number"]) == (count, number)
        assert notice.text in caplog.text
        assert "journal_damaged" not in [each.kind for each in alfa.market.notices]
        refused = await operator.send(hudex.BackUp())
        assert f"{stored} is damaged" in refused.message
        assert f"number {number}," in refused.message
        assert list((stored.parent / "backups").iterdir()) == []
        confirmed = (await alfa.send(order("buy", 1, "70"))).order
    assert confirmed.id in recovered(stored).state.orders


async def test_a_whole_file_is_backed_up_while_its_clock_runs(stored):
    async with await hudex.LocalExchange.open(stored) as exchange:
        operator = await exchange.connect("operator")
        await operator.send(hudex.SetClockSpeed(speed=1))
        await asyncio.sleep(0.6)
        first, second = await asyncio.gather(*(operator.send(hudex.BackUp()) for _ in range(2)))
        assert "journal_damaged" not in [each.kind for each in operator.market.notices]
    assert first.saved_as != second.saved_as
    assert len(list((stored.parent / "backups").iterdir())) == 2
    assert recovered(type(stored)(first.saved_as)).state.last_trade == 2


def test_a_bit_flipped_anywhere_is_noticed_or_changes_nothing(stored):
    def content(path):
        with closing(sqlite3.connect(str(path))) as database:
            rows = database.execute("SELECT count(*) FROM event_groups").fetchall()
        return rows, encoded(recovered(path).state)

    whole, data, copy = content(stored), stored.read_bytes(), stored.with_name("copy.hudex")
    chance, noticed = random.Random(1), 0
    used = [place for place, byte in enumerate(data) if byte and place >= 4096]
    for place in chance.sample(used, 150):
        spoiled = bytearray(data)
        spoiled[place] ^= 1 << chance.randrange(8)
        copy.write_bytes(spoiled)
        try:
            with closing(Journal(copy)) as journal:
                damage = inspect(journal)
        except hudex.JournalError as error:
            damage = error
        noticed += bool(damage)
        assert damage or content(copy) == whole, place
    assert noticed > 20


@pytest.mark.parametrize("number", [6, 30])
def test_a_snapshot_under_a_wrong_number_is_not_used(stored, number):
    whole = encoded(recovered(stored).state)
    sql(stored, "UPDATE snapshots SET after_group = ?", number)
    assert encoded(recovered(stored).state) == whole


async def trades_report(path):
    async with await hudex.LocalExchange.open(path) as exchange:
        alfa = await exchange.connect("alfa1")
        reply = await alfa.send(hudex.MakeReports(day=DAY, kinds=("trades",)))
        return [await alfa.fetch(name) for name in reply.file_names if "csv" in name] or reply


async def test_a_report_is_whole_or_refused(stored):
    whole = await trades_report(shutil.copy(stored, stored.with_name("whole.hudex")))
    assert b"BL Aug-21" in b"".join(whole)
    sql(stored, "UPDATE event_groups SET until = '2031' WHERE id = 6")
    assert await trades_report(stored) == whole
    sql(stored, "DELETE FROM event_groups WHERE id = 7")
    assert "number 7 is missing" in (await trades_report(stored)).message
