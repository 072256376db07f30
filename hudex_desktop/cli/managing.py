"""Manages a server's users and backups from its own computer."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from hudex_desktop import client as hudex
from hudex_desktop.cli.support import FAILED, as_operator, exchange_file
from hudex_desktop.hosting.enrolment import (
    Enrolled,
    Newcomer,
    deregistration,
    enrol,
    everyone,
    load_class_list,
    new_password,
    preview,
)
from hudex_desktop.hosting.keys import read_key_file


async def manage_users(options: argparse.Namespace) -> int:
    people = await load_class_list(options.file) if options.action == "import" else []
    if options.action == "add":
        people = [Newcomer(options.user, options.member, role=options.role)]
    async with as_operator(exchange_file(options)) as operator:
        if people:
            return await _add(operator, people, getattr(options, "preview", False))
        if options.action == "password":
            password = new_password()
            await _do(operator, hudex.SetPassword(user=options.user, password=password))
            print(password)
        elif options.action == "keys":
            await _keys(operator, options)
        elif options.action == "remove":
            await _remove(operator, options.user)
        else:
            await _list(operator)
    return 0


async def back_up(options: argparse.Namespace) -> int:
    async with as_operator(exchange_file(options)) as operator:
        print((await _do(operator, hudex.BackUp())).saved_as)
    return 0


async def _add(operator: hudex.Client, listed: Sequence[Newcomer], only_shown: bool) -> int:
    people = [each for each in listed if each.is_person]
    _print_row("account", "member", "password", "name")
    if only_shown:
        statuses = [_print_outcome(each) for each in await preview(operator, people)]
    else:
        statuses = [_print_outcome(each) async for each in enrol(operator, people)]
    for each in listed:
        if not each.is_person:
            print(f'"{each.name}" is left out: {each.problem}', file=sys.stderr)
    return max(statuses)


def _print_outcome(each: Enrolled) -> int:
    note = f'"{each.name}" is left out: {each.problem}' if not each.user else each.problem
    _print_row(each.user or "-", each.member, each.password, note or each.name)
    return FAILED if each.problem else 0


async def _remove(operator: hudex.Client, name: str) -> None:
    user = next((each.user for each in await everyone(operator) if each.user.name == name), None)
    if user is None:
        raise hudex.HudexError(f'There is no user called "{name}".')
    await _do(operator, deregistration(user))
    print(f"{name} is deregistered.")


async def _keys(operator: hudex.Client, options: argparse.Namespace) -> None:
    new = read_key_file(options.add) if options.add else ""
    command = hudex.ChangeSftpKeys(user=options.user, add=new, remove=options.remove)
    keys = (await _do(operator, command)).sftp_keys
    for each in keys:
        print(f"{each.fingerprint} {each.kind} {each.comment}".rstrip())
    if not keys:
        print(f"{options.user} has no keys.")


async def _list(operator: hudex.Client) -> None:
    _print_row("account", "member", "role", "state")
    for each in await everyone(operator):
        state = "logged in" if each.logged_in else "" if each.user.registered else "deregistered"
        _print_row(each.user.name, each.user.member, each.user.role, state)


async def _do(operator: hudex.Client, command: hudex.Command) -> hudex.Reply:
    reply = await operator.send(command)
    if not reply.ok:
        raise hudex.HudexError(reply.message)
    return reply


def _print_row(user: str, member: str, third: str, last: str) -> None:
    print(f"{user:25}{member or '-':25}{third or '-':16} {last}".rstrip())
