"""After a crash, logins queue for their passwords to be checked."""

import asyncio
import hashlib
import threading
from contextlib import asynccontextmanager

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.hosting.loopback import Loopback
from hudex_engine.runtime.services import passwords
from hudex_engine.store.journal import Journal
from tests.support import AUG, Floor, order, until

USERS = ("alfa1", "beta1", "gamma1")


@asynccontextmanager
async def beta_queueing(tmp_path, monkeypatch):
    """All three had a firm bid. Alfa is back, and beta's check lasts until it is let go."""
    floor, path = Floor(), tmp_path / "a.hudex"
    for user in USERS:
        floor.enter(user, "buy", 1, "70")
    Journal.create(path, floor.gateway.collect().events, floor.state.now).close()
    let_go, hashed = threading.Event(), passwords._hashed
    monkeypatch.setattr("hudex_engine.runtime.grace._GRACE_SECONDS", 60)
    exchange = await hudex.LocalExchange.open(path)
    served = await Loopback.start(exchange)
    try:
        remote, secret = served.session.remote(), await served.password("beta1")
        alfa = await remote.connect("alfa1", await served.password("alfa1"))
        monkeypatch.setattr(passwords, "_hashed", lambda *each: let_go.wait(60) and hashed(*each))
        beta = asyncio.ensure_future(remote.connect("beta1", secret))
        await until(lambda: exchange._passwords.queue)
        monkeypatch.setattr("hudex_engine.runtime.grace._GRACE_SECONDS", 0)
        exchange._host.grace.prolong()
        yield exchange, alfa, beta, let_go
    finally:
        let_go.set()
        await (await beta).close()
        await alfa.close()
        await served.close()


async def test_neither_time_nor_a_command_logs_out_a_user_who_is_queueing(tmp_path, monkeypatch):
    async with beta_queueing(tmp_path, monkeypatch) as (_, alfa, coming, let_go):
        await asyncio.sleep(0.6)
        assert (await alfa.send(order("buy", 1, "69"))).ok
        assert len(alfa.market.bids(AUG)) == 4
        let_go.set()
        beta = await coming
        # Only gamma, who never came, loses its place.
        await beta.wait_until(lambda market: len(market.bids(AUG)) == 3, timeout=30)
        assert beta.market.orders[2].state == "firm"


async def test_a_query_does_not_end_the_wait_but_a_command_does(tmp_path, monkeypatch):
    """A window asks for its task as soon as it is back."""
    floor, path = Floor(), tmp_path / "a.hudex"
    for user in USERS:
        floor.enter(user, "buy", 1, "70")
    Journal.create(path, floor.gateway.collect().events, floor.state.now).close()
    monkeypatch.setattr("hudex_engine.runtime.grace._GRACE_SECONDS", 60)
    async with await hudex.LocalExchange.open(path) as exchange:
        alfa = await exchange.connect("alfa1")
        assert (await alfa.send(hudex.DescribeRound())).ok
        assert len(alfa.market.bids(AUG)) == 3
        assert (await alfa.send(order("buy", 1, "69"))).ok
        assert len(alfa.market.bids(AUG)) == 2


async def test_the_queue_cannot_hold_the_market_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr("hudex_engine.runtime.grace._LONGEST_GRACE_SECONDS", 3)
    async with beta_queueing(tmp_path, monkeypatch) as (_, alfa, coming, _):
        await alfa.wait_until(lambda market: len(market.bids(AUG)) <= 1, timeout=30)
        assert not coming.done()


async def test_passwords_are_the_same_without_pythons_own_scrypt(tmp_path, monkeypatch):
    path = tmp_path / "a.hudex"
    await passwords.Passwords(path).set("alfa1", "árvíztűrő")
    with monkeypatch.context() as patch:
        patch.delattr(hashlib, "scrypt", raising=False)
        without = passwords.Passwords(path)
        await without.check("alfa1", "árvíztűrő", "here")
        with pytest.raises(hudex.LoginError, match="wrong"):
            await without.check("alfa1", "arvizturo", "here")
        await without.set("beta1", "tükörfúrógép")
    await passwords.Passwords(path).check("beta1", "tükörfúrógép", "here")
