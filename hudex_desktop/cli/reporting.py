"""Writes a day's reports, through the server if one runs the exchange."""

from __future__ import annotations

import argparse
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from engine.server.server import LOCAL_TOOL
from hudex_desktop import client as hudex
from hudex_desktop.cli.running import exchange_file
from hudex_desktop.hosting.session import reach_running
from hudex_desktop.report_files import DayFiles
from hudex_desktop.ui.library import Library


async def write_reports(options: argparse.Namespace) -> int:
    path = exchange_file(options)
    if options.exchange is None and not path.exists():
        library = Library(options.data_dir)
        last = library.path(library.preferences.exchange)
        path = last if last.exists() else path
    async with _as_reader(path) as operator:
        day = options.day or operator.market.clock.now.astimezone(hudex.BUDAPEST).date()
        request = hudex.MakeReports(day=day, kinds=tuple(options.kind or ()), member=options.member)
        print(f"Reading {day} from {path}", file=sys.stderr)
        files = await DayFiles(operator, request).make()
        await files.save(options.folder, lambda _, saved: print(saved))
    if not files.names:
        print("That day has no such files.", file=sys.stderr)
    return 0


@asynccontextmanager
async def _as_reader(path: Path) -> AsyncIterator[hudex.Client]:
    """A closed exchange must not trade on while it is read."""
    if running := await reach_running(path):
        async with running:
            yield running
    else:
        async with await hudex.LocalExchange.open(path) as exchange:
            exchange._host.stand_still()
            yield await exchange._visit(LOCAL_TOOL)
