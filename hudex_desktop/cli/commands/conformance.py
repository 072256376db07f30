"""`hudex conformance`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from hudex_desktop.cli.commands import add_data_dir, add_fix, add_language, add_listening

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands

_FAULTS = ("ignores-halt", "ignores-throttle", "trades-on-stale-data", "duplicates-after-reconnect")


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "conformance",
        help="run the acceptance test against a member's program",
        description="Serves a test exchange and marks the program that logs on to it."
        " Exits 0 if every mandatory case has passed, 1 if not, and 2 if it could not run.",
    )
    parser.add_argument(
        "program", nargs="*", metavar="PROGRAM", help="after --, a command that starts the program"
    )
    add = parser.add_argument
    add("--example", choices=("good", *_FAULTS), help="test one of the example clients")
    add("--save-example", type=Path, metavar="FILE", help="write the good one's source, and stop")
    add("--list", action="store_true", help="list the cases, and stop")
    add("--case", action="append", default=[], help="run only this case; can be repeated")
    add(
        "--resume", nargs="?", const="", metavar="FILE", help="go on with a run (default: the last)"
    )
    add(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help="for one step (default: 30, or no limit for a person)",
    )
    add("--junit", type=Path, metavar="FILE", help="write the results as JUnit XML")
    add("--record", type=Path, action="append", default=[], metavar="FILE", help=".pdf or .html")
    add_language(parser, "of the record and the instructions (default: en)")
    add_data_dir(parser)
    add_listening(parser, None, "a free one for a program that is started here, or else 11997")
    add_fix(parser, "the port of a test over FIX (default: 11998)")
    add = parser.add_argument_group("the questionnaire of a new run").add_argument
    add("--fix", action="store_true", help="test a system over FIX; you type its answers here")
    add("--person", action="store_true", help="test a person who joins from a desktop")
    add("--member", default="", metavar="NAME")
    add("--lei", default="", help="the member's")
    add("--tester", default="", metavar="NAME", help="who runs the test; can change with --resume")
    add("--system", default="", metavar="NAME")
    add("--system-version", default="", metavar="VERSION", help="can change with --resume")
    add(
        "--segment", action="append", choices=("power", "gas"), help="only this one (default: both)"
    )
    add("--front-end", choices=("joule", "hudex_client"), help="(default: joule)")
    add("--algorithmic", action="store_true", help="it trades algorithmically")
    add("--clients", action="store_true", help="it trades for clients")
    add("--market-making", action="store_true", help="it makes markets")
    add("--quoting", action="store_true", help="it has a duty to quote, as any maker over FIX")
    add("--back-office", action="store_true", help="test its reports and its reconciliation too")
    add("--rules", help="2021, 2019 or a rulebook file (default: 2021)")
    parser.set_defaults(perform=_perform)


def _perform(options: argparse.Namespace) -> int:
    from hudex_desktop.cli.acceptance import test_member
    from hudex_desktop.cli.support import run

    return run(test_member(options))
