"""One module for each command of `hudex`, with an `add_to(commands)` that sets its `perform`.

Every start imports them all, so each imports its real work only inside `perform`.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    Commands = argparse._SubParsersAction[argparse.ArgumentParser]


def add_language(parser: argparse.ArgumentParser, meaning: str = "the screen's language") -> None:
    """The option works before the command's name and after it."""
    parser.add_argument("--language", choices=("en", "hu"), default=argparse.SUPPRESS, help=meaning)


def add_data_dir(parser: argparse.ArgumentParser) -> None:
    """The option works before the command's name and after it."""
    folder = "keep exchanges and settings in this folder"
    parser.add_argument(
        "--data-dir", type=Path, metavar="DIR", default=argparse.SUPPRESS, help=folder
    )


def add_exchange(parser: argparse.ArgumentParser, meaning: str) -> None:
    add_data_dir(parser)
    parser.add_argument("--exchange", metavar="NAME", default=argparse.SUPPRESS, help=meaning)


def add_listening(
    parser: argparse.ArgumentParser, port: int | None = 11997, default: str = "11997"
) -> None:
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="listen here; 0.0.0.0 lets other computers join (default: %(default)s)",
    )
    parser.add_argument(
        "--port", type=int, default=port, help=f"0 takes a free one (default: {default})"
    )


def add_fix(parser: argparse.ArgumentParser, port: str = "turn FIX on, at this port") -> None:
    add = parser.add_argument_group("FIX 4.4").add_argument
    add("--fix-port", type=int, metavar="PORT", help=port)
    add("--fix-plain", action="store_true", help="without TLS, for this computer only")
    add("--fix-log", type=Path, metavar="FILE", help="add each message to this file, decoded")
