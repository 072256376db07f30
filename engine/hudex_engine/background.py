"""Slow work, off the event loop."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_T = TypeVar("_T")


async def in_background(work: Callable[[], _T]) -> _T:
    """On a plain thread: under Qt, the loop's default executor would start ten of Qt's own."""
    worker = ThreadPoolExecutor(1, "background")
    try:
        return await asyncio.get_event_loop().run_in_executor(worker, work)
    finally:
        worker.shutdown(wait=False)
