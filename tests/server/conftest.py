import pytest

from hudex_desktop.client import LocalExchange
from hudex_desktop.hosting.loopback import Loopback
from tests.server.process import serving
from tests.support import MONDAY, at


@pytest.fixture
async def server(tmp_path):
    async with serving(tmp_path) as running:
        yield running


@pytest.fixture
async def inside():
    """A server in this process, for faults that only its own side can cause."""
    served = await Loopback.start(await LocalExchange.create(at=at(MONDAY)))
    yield served
    await served.close()
