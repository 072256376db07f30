"""`hudex schema`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("schema", help="print the JSON Schema of the server's protocol")
    parser.add_argument(
        "--fix", action="store_true", help="print the FIX dictionary instead, as QuickFIX's XML"
    )
    parser.set_defaults(perform=_perform)


def _perform(options: argparse.Namespace) -> int:
    if options.fix:
        from hudex_engine.transports.fix.dictionary import quickfix_xml

        print(quickfix_xml())
        return 0
    import json

    from hudex_engine.transports.websocket.descriptions import with_descriptions
    from hudex_engine.transports.websocket.protocol import json_schema

    print(json.dumps(with_descriptions(json_schema()), indent=1))
    return 0
