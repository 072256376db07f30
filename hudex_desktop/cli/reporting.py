"""Writes a day's reports, through the server if one runs the exchange."""

from __future__ import annotations

import argparse
import sys

from hudex_desktop import client as hudex
from hudex_desktop.cli.support import as_operator, exchange_file
from hudex_desktop.exports.reports import DayFiles
from hudex_desktop.settings.data_folder import DataFolder


async def write_reports(options: argparse.Namespace) -> int:
    path = exchange_file(options)
    if options.exchange is None and not path.exists():
        data_folder = DataFolder(options.data_dir)
        last = data_folder.path(data_folder.preferences.exchange)
        path = last if last.exists() else path
    async with as_operator(path) as operator:
        day = options.day or operator.market.clock.now.astimezone(hudex.BUDAPEST).date()
        request = hudex.MakeReports(day=day, kinds=tuple(options.kind or ()), member=options.member)
        print(f"Reading {day} from {path}", file=sys.stderr)
        files = await DayFiles(operator, request).make()
        await files.save(options.folder, lambda _, saved: print(saved))
    if not files.names:
        print("That day has no such files.", file=sys.stderr)
    return 0
