import pytest

from tests.reports.venue import Venue


@pytest.fixture
async def venue(tmp_path):
    async with await Venue.open(tmp_path / "test.hudex") as opened:
        yield opened
