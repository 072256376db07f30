"""What the commands without a window share: errors, signals, and finding an exchange."""

from __future__ import annotations

import argparse
import asyncio
import io
import signal
import sys
from collections.abc import AsyncIterator, Coroutine, Mapping
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from hudex_desktop.client import Client, HudexError, LocalExchange
from hudex_desktop.hosting.session import reach_running
from hudex_desktop.settings.data_folder import SERVED_EXCHANGE, DataFolder, name_problem
from hudex_engine.transports.sessions import LOCAL_TOOL

FAILED = 2


def run(work: Coroutine[Any, Any, int]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console with a narrow code page must not stop the command at an accented name.
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        return asyncio.run(work)
    except HudexError as error:
        print(error, file=sys.stderr)
    except OSError as error:
        # Even asking whether a file exists fails in a folder that is closed to this user.
        if error.filename is None:
            raise
        print(f"Cannot use {error.filename}: {error.strerror}.", file=sys.stderr)
    return FAILED


def interruption() -> asyncio.Future[None]:
    """Done on Ctrl+C or a request to end. Windows' event loop has no signal handlers of its own."""
    loop = asyncio.get_event_loop()
    asked: asyncio.Future[None] = loop.create_future()

    def note() -> None:
        if not asked.done():
            asked.set_result(None)

    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP"):
        number = getattr(signal, name, None)
        # `nohup` asks for a closed terminal to be ignored.
        if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(note))
    return asked


def print_facts(facts: Mapping[str, object]) -> None:
    print("\n".join(f"  {title + ':':13}{text}" for title, text in facts.items()))


def exchange_file(options: argparse.Namespace) -> Path:
    name = options.exchange or SERVED_EXCHANGE
    if problem := name_problem(name):
        raise HudexError(problem)
    return DataFolder(options.data_dir).path(name)


@asynccontextmanager
async def as_operator(path: Path) -> AsyncIterator[Client]:
    """Through the server if one runs this exchange, or else on its file, with trading stopped."""
    if running := await reach_running(path):
        async with running:
            yield running
    elif path.exists():
        async with await LocalExchange.open(path) as exchange:
            exchange._host.stand_still()
            yield await exchange._visit(LOCAL_TOOL)
    else:
        raise HudexError(f"There is no exchange at {path}. `hudex serve` starts one.")
