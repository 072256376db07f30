"""`hudex users`."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hudex_desktop.cli.commands import add_exchange
from hudex_desktop.settings.data_folder import SERVED_EXCHANGE

if TYPE_CHECKING:
    from hudex_desktop.cli.commands import Commands


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("users", help="manage a server's users, whether it runs or not")
    actions = parser.add_subparsers(dest="action", metavar="ACTION")
    listing = actions.add_parser("list", help="list them (the default)")
    add = actions.add_parser("add", help="add one, and print the password")
    add.add_argument("--member", default="", help="the member firm (default: a new one)")
    add.set_defaults(role="trader")
    role = partial(
        add.add_mutually_exclusive_group().add_argument, action="store_const", dest="role"
    )
    role("--vendor", const="vendor", help="a data vendor, who can only watch")
    role("--back-office", const="back_office", help="reads the member's records, and cannot trade")
    many = actions.add_parser("import", help="add a class list, and print the passwords")
    many.add_argument("file", type=Path, metavar="FILE", help="a CSV or xlsx file")
    many.add_argument("--preview", action="store_true", help="show who would get a login, and stop")
    password = actions.add_parser("password", help="give a user a new password, and print it")
    remove = actions.add_parser("remove", help="deregister a user")
    keys = actions.add_parser("keys", help="list, add or remove a user's keys for SFTP")
    keys.add_argument("--add", type=Path, metavar="FILE", help="a public key, such as id_rsa.pub")
    keys.add_argument("--remove", default="", metavar="FINGERPRINT", help="as the list shows it")
    for each in (add, password, remove, keys):
        each.add_argument("user", metavar="USER")
    for each in (parser, listing, add, many, password, remove, keys):
        add_exchange(each, f'the exchange (default: "{SERVED_EXCHANGE}")')
    parser.set_defaults(perform=_perform)


def _perform(options: argparse.Namespace) -> int:
    from hudex_desktop.cli.managing import manage_users
    from hudex_desktop.cli.support import run

    return run(manage_users(options))
