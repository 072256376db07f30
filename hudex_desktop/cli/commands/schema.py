"""`hudex schema`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("schema", help="print the JSON Schema of the server's protocol")
    parser.set_defaults(perform=_perform)


def _perform(options: argparse.Namespace) -> int:
    import json

    from hudex_engine.transports.websocket.protocol import json_schema

    print(json.dumps(json_schema(), indent=1))
    return 0
