import asyncio

import pytest

from hudex_engine.deadline import within


@pytest.mark.parametrize("turns_later", [0, 1])
async def test_a_cancellation_that_comes_as_the_work_ends_is_not_lost(turns_later):
    work = asyncio.get_event_loop().create_future()
    waiting = asyncio.ensure_future(within(60, work))
    await asyncio.sleep(0)
    work.set_result("done")
    for _ in range(turns_later):
        await asyncio.sleep(0)
    waiting.cancel()
    with pytest.raises(asyncio.CancelledError):
        await waiting


async def test_late_work_is_cancelled():
    work = asyncio.get_event_loop().create_future()
    with pytest.raises(asyncio.TimeoutError):
        await within(0.001, work)
    assert work.cancelled()
