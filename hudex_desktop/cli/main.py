"""The `hudex` command."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

from hudex_desktop import __version__

_INTERRUPTED = 130
_LANGUAGE_HELP = "the screen's language, this once"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hudex",
        description="A simulator of the HUDEX exchange. With no command, opens the desktop.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"HUDEX Desktop {__version__}")
    parser.add_argument(
        "--data-dir", type=Path, metavar="DIR", help="keep exchanges and settings in this folder"
    )
    parser.add_argument(
        "--exchange", metavar="NAME", help="open this exchange, or start it if it is new"
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    run = commands.add_parser("run", help="follow a script on a fresh exchange in memory")
    run.add_argument("file", metavar="FILE", help="a JSON Lines script, or - for standard input")
    selftest = commands.add_parser("selftest", help="make a trade through the real window")
    selftest.add_argument(
        "--screenshot", type=Path, metavar="FILE", help="save a picture of the window"
    )
    parser.add_argument("--language", choices=("en", "hu"), help=_LANGUAGE_HELP)
    selftest.add_argument(
        "--language", choices=("en", "hu"), default=argparse.SUPPRESS, help=_LANGUAGE_HELP
    )
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    # Imported late, so that scripts never load Qt.
    try:
        if options.command == "run":
            from hudex_desktop.cli.run import run_script

            return run_script(options.file)
        from hudex_desktop.cli.display import display_problem

        if problem := display_problem(need_screen=options.command is None):
            raise SystemExit(problem)
        if options.command == "selftest":
            from hudex_desktop.ui.selftest import run_selftest

            return run_selftest(options.screenshot, options.language)
        from hudex_desktop.ui.application import run_desktop

        return run_desktop(options.data_dir, options.exchange, options.language)
    except KeyboardInterrupt:
        return _INTERRUPTED
