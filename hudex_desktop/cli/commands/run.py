"""`hudex run`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("run", help="follow a script on a fresh exchange in memory")
    parser.add_argument("file", metavar="FILE", help="a JSON Lines script, or - for standard input")
    parser.add_argument(
        "--transport",
        choices=("local", "remote"),
        default="local",
        help="remote: through a server on loopback, with one connection for each user",
    )
    parser.set_defaults(perform=_perform)


def _perform(options: argparse.Namespace) -> int:
    from hudex_desktop.scripting.runner import run_script

    return run_script(options.file, remote=options.transport == "remote")
