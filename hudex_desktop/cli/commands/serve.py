"""`hudex serve`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from hudex_desktop.cli.commands import add_exchange, add_fix, add_listening
from hudex_desktop.settings.data_folder import SERVED_EXCHANGE

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("serve", help="run an exchange for others to join, with no window")
    add_exchange(
        parser, f'the exchange to run, started if it is new (default: "{SERVED_EXCHANGE}")'
    )
    add_listening(parser)
    parser.add_argument("--certificate", type=Path, metavar="FILE", help="the site's own, as PEM")
    parser.add_argument("--key", type=Path, metavar="FILE", help="its key, if in a separate file")
    sftp = parser.add_mutually_exclusive_group()
    sftp.add_argument(
        "--sftp-port", type=int, metavar="PORT", help="for reports (default: 2222, or a free one)"
    )
    sftp.add_argument("--no-sftp", action="store_true", help="serve no reports over SFTP")
    add_fix(parser)
    new = parser.add_argument_group("for a new exchange")
    new.add_argument("--rules", help="2021, 2019 or a rulebook file (default: 2021)")
    new.add_argument(
        "--at",
        metavar="TIME",
        help="its first day, or day and time (default: today, or the market's own)",
    )
    members = new.add_mutually_exclusive_group()
    members.add_argument(
        "--market",
        help="ordinary, crisis, solar, or a file of past day-ahead prices to follow; the forward"
        " curves are modelled (default: ordinary)",
    )
    members.add_argument(
        "--no-simulation", action="store_true", help="leave out the simulated members"
    )
    parser.set_defaults(perform=_perform)


def _perform(options: argparse.Namespace) -> int:
    from hudex_desktop.cli.serving import serve
    from hudex_desktop.cli.support import run

    return run(serve(options))
