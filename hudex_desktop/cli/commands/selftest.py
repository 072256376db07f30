"""`hudex selftest`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from hudex_desktop.cli.commands import add_language
from hudex_desktop.cli.display import require_display

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "selftest", help="make a trade and open a guide in the real window"
    )
    parser.add_argument(
        "--screenshot", type=Path, metavar="FILE", help="save a picture of the window"
    )
    add_language(parser)
    parser.set_defaults(perform=_perform)


def _perform(options: argparse.Namespace) -> int:
    require_display(need_screen=False)
    from hudex_desktop.ui.selftest import run_selftest

    return run_selftest(options.screenshot, options.language)
