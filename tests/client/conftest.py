"""Every test of the client runs in process, and again against a server process."""

from contextlib import asynccontextmanager

import pytest

from hudex_desktop import client as hudex
from tests.server.process import serving
from tests.support import MONDAY, at


@pytest.fixture(params=["local", "remote"])
def opened(request, tmp_path):
    @asynccontextmanager
    async def start(moment=MONDAY, seed=None):
        path = tmp_path / "exchanges" / "Server.hudex"
        async with await hudex.LocalExchange.create(path, at=at(moment), seed=seed) as exchange:
            if request.param == "local":
                yield exchange
                return
        async with serving(tmp_path) as server:
            yield server

    return start


@pytest.fixture
async def exchange(opened):
    async with opened() as running:
        yield running
