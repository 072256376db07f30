"""Manages a server's users and backups from its own computer."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from hudex_desktop import client as hudex
from hudex_desktop.cli.running import FAILED, as_operator, exchange_file
from hudex_desktop.hosting.enrolment import (
    Newcomer,
    deregistration,
    enrol,
    everyone,
    load_class_list,
    new_password,
)


async def manage_users(options: argparse.Namespace) -> int:
    people = await load_class_list(options.file) if options.action == "import" else []
    if options.action == "add":
        people = [Newcomer(options.user, options.member, vendor=options.vendor)]
    async with as_operator(exchange_file(options)) as operator:
        if people:
            return await _add(operator, people)
        if options.action == "password":
            password = new_password()
            await _do(operator, hudex.SetPassword(user=options.user, password=password))
            print(password)
        elif options.action == "remove":
            await _remove(operator, options.user)
        else:
            await _list(operator)
    return 0


async def back_up(options: argparse.Namespace) -> int:
    async with as_operator(exchange_file(options)) as operator:
        print((await _do(operator, hudex.BackUp())).saved_as)
    return 0


async def _add(operator: hudex.Client, people: Sequence[Newcomer]) -> int:
    _print_row("account", "member", "password", "name")
    status = 0
    async for each in enrol(operator, people):
        _print_row(each.user, each.member, each.password, each.problem or each.name)
        status = FAILED if each.problem else status
    return status


async def _remove(operator: hudex.Client, name: str) -> None:
    user = next((each.user for each in await everyone(operator) if each.user.name == name), None)
    if user is None:
        raise hudex.HudexError(f'There is no trader or vendor called "{name}".')
    await _do(operator, deregistration(user))
    print(f"{name} is deregistered.")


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
