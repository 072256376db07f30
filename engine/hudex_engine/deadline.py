"""A time limit for both ends of a connection."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable
from typing import TypeVar

_T = TypeVar("_T")


async def within(seconds: float | None, work: Awaitable[_T]) -> _T:
    """Raises asyncio.TimeoutError.

    Before Python 3.12, `asyncio.wait_for` swallows a cancellation that comes as the work ends.
    """
    task = asyncio.ensure_future(work)
    # If the caller is cancelled, nobody else looks at a failure, and asyncio would complain.
    task.add_done_callback(lambda _: task.cancelled() or task.exception())
    try:
        await asyncio.wait([task], timeout=seconds)
    finally:
        is_late = task.cancel()
    if is_late:
        raise asyncio.TimeoutError
    return task.result()
