"""`hudex exam`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from hudex_desktop.cli.commands import add_exchange, add_language
from hudex_desktop.cli.display import require_display

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("exam", help="practise for the trader exam", allow_abbrev=False)
    parser.add_argument(
        "--export",
        metavar="FILE",
        help="write the question bank as JSON instead; - is standard output",
    )
    parser.add_argument(
        "--rules", help="with --export: an edition (2021, the default, or 2019) or a rulebook file"
    )
    add_exchange(parser, "practise with the rules of this exchange")
    add_language(parser)
    parser.set_defaults(perform=_perform)


def _perform(options: argparse.Namespace) -> int:
    if options.export is not None:
        if options.exchange:
            raise SystemExit("With --export, choose the rules with --rules, not with --exchange.")
        return _export(options.export, options.rules, options.data_dir)
    if options.rules:
        raise SystemExit("--rules goes with --export. Practice uses the open exchange's rules.")
    require_display(need_screen=True)
    from hudex_desktop.ui.app import run_desktop
    from hudex_desktop.ui.training.feature import open_exam

    return run_desktop(options.data_dir, options.exchange, options.language, open_exam)


def _export(target: str, rules: str | None, data: Path | None) -> int:
    from hudex_desktop.settings.data_folder import DataFolder
    from hudex_desktop.training.exam.bank import Bank
    from hudex_desktop.training.exam.figures import default_rules
    from hudex_engine.errors import BadFileError
    from hudex_engine.files import spare_exchange
    from hudex_engine.imports.rulebook_file import load_rulebook

    try:
        rulebook = load_rulebook(rules) if rules else default_rules()
        bank = Bank(rulebook, DataFolder(data).root)
    except BadFileError as error:
        raise SystemExit(str(error)) from error
    if problems := [file.problem for file in bank.files if file.problem]:
        raise SystemExit("\n".join([*problems, "Nothing was exported."]))
    if target == "-":
        sys.stdout.buffer.write(bank.as_json().encode())
        return 0
    try:
        spare_exchange(Path(target))
        Path(target).write_bytes(bank.as_json().encode())
    except OSError as error:
        raise SystemExit(f"Cannot write {target}: {error.strerror}.") from error
    print(f"Wrote {len(bank.entries)} questions.")
    return 0
