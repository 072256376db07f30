"""`hudex report`."""

from __future__ import annotations

import argparse
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from hudex_desktop.cli.commands import add_exchange
from hudex_desktop.settings.data_folder import SERVED_EXCHANGE
from hudex_engine.model.vocabulary import ReportKind

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("report", help="write a day's reports, from an exchange's journal")
    add_exchange(
        parser, f'the exchange (default: "{SERVED_EXCHANGE}", or else the desktop\'s last one)'
    )
    parser.add_argument("--day", type=_day, help="like 2021-07-19 (default: the exchange's today)")
    parser.add_argument("--member", metavar="NAME", help="only what this member would get")
    parser.add_argument(
        "--kind",
        action="append",
        choices=get_args(ReportKind),
        help="only this kind; may be repeated",
    )
    parser.add_argument(
        "--folder", type=Path, default=Path(), metavar="DIR", help="write here (default: .)"
    )
    parser.set_defaults(perform=_perform)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is no date like 2021-07-19') from None


def _perform(options: argparse.Namespace) -> int:
    from hudex_desktop.cli.reporting import write_reports
    from hudex_desktop.cli.support import run

    return run(write_reports(options))
