"""The `hudex` command."""

from __future__ import annotations

import argparse
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hudex_desktop import __version__
from hudex_desktop.cli import commands
from hudex_desktop.cli.display import require_display

if TYPE_CHECKING:
    from hudex_desktop.ui.shell.shell import Shell

_UNREAD, _INTERRUPTED = 1, 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hudex",
        description="A simulator of the HUDEX exchange. With no command, opens the desktop.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"HUDEX Desktop {__version__}")
    commands.add_exchange(parser, "open this exchange, or start it if it is new")
    commands.add_language(parser, "the screen's language, this once")
    parser.add_argument("--join", type=Path, metavar="FILE", help="join the session in a join file")
    parser.set_defaults(perform=_open_desktop, data_dir=None, exchange=None, language=None)
    choices = parser.add_subparsers(metavar="COMMAND")
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").add_to(choices)
    return parser


def _open_desktop(options: argparse.Namespace) -> int:
    require_display(need_screen=True)
    from hudex_desktop.ui.app import run_desktop

    then = partial(_join, options.join) if options.join else None
    return run_desktop(options.data_dir, options.exchange, options.language, then)


def _join(path: Path, shell: Shell) -> None:
    from hudex_desktop.ui.sessions.joining import join_by_file

    join_by_file(shell, path)


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        return int(options.perform(options))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone. Without this, Python complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _UNREAD
