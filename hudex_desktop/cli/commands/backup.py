"""`hudex backup`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from hudex_desktop.cli.commands import add_exchange
from hudex_desktop.settings.data_folder import SERVED_EXCHANGE

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("backup", help="copy a server's exchange, whether it runs or not")
    add_exchange(parser, f'the exchange (default: "{SERVED_EXCHANGE}")')
    parser.set_defaults(perform=_perform)


def _perform(options: argparse.Namespace) -> int:
    from hudex_desktop.cli.managing import back_up
    from hudex_desktop.cli.support import run

    return run(back_up(options))
