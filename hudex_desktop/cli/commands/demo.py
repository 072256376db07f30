"""`hudex demo`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from hudex_desktop.cli.commands import add_language
from hudex_desktop.cli.display import require_display

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands

_SLOWEST, _FASTEST = 0.25, 100


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("demo", help="play a captioned tour")
    parser.add_argument(
        "--scenes",
        choices=("two", "five", "all", "own"),
        default="five",
        help="two minutes, five (the default), every scene, or your own selection",
    )
    ending = parser.add_mutually_exclusive_group()
    ending.add_argument("--loop", action="store_true", help="start again at the end")
    ending.add_argument("--exit", action="store_true", help="close the window at the end")
    parser.add_argument(
        "--speed",
        type=_speed,
        default=1,
        metavar="FACTOR",
        help=f"play this many times as fast, from {_SLOWEST} to {_FASTEST}",
    )
    add_language(parser)
    parser.set_defaults(perform=_perform)


def _speed(text: str) -> float:
    try:
        speed = float(text.replace(",", "."))
    except ValueError:
        speed = 0
    if not _SLOWEST <= speed <= _FASTEST:
        raise argparse.ArgumentTypeError(f"give a number from {_SLOWEST} to {_FASTEST}")
    return speed


def _perform(options: argparse.Namespace) -> int:
    require_display(need_screen=not options.exit)
    from hudex_desktop.ui.app import run_demo

    return run_demo(
        options.data_dir,
        options.language,
        options.scenes,
        loop=options.loop,
        speed=options.speed,
        close_at_end=options.exit,
    )
