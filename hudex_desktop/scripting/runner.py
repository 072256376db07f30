"""`hudex run`: follows a script, prints each reply, and checks the expectations."""

from __future__ import annotations

import asyncio
import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from hudex_desktop.client import HudexError, LocalExchange
from hudex_desktop.scripting import (  # noqa: F401 (they register)
    clearing,
    collateral,
    limits,
    procedures,
    publications,
    reports,
    trading,
)
from hudex_desktop.scripting import fields as kinds
from hudex_desktop.scripting.fields import ScriptError, as_json, checked, parse_line, suggestion
from hudex_desktop.scripting.operations import OPERATIONS
from hudex_desktop.scripting.session import Answer, RejectedError, ScriptSession
from hudex_engine.imports.text import decode, read_text, wide_encoding
from hudex_engine.resources import EDITIONS

_PASSED, _FAILED, _UNREADABLE = 0, 1, 2
_MOST_MEGABYTES = 100
_LONGEST_LINE = 2**20


def run_script(file: str, *, remote: bool) -> int:
    try:
        if file == "-":
            return asyncio.run(_follow(_standard_input(), Path(), remote))
        lines = read_text(Path(file), _MOST_MEGABYTES).split("\n")
        return asyncio.run(_follow(lines, Path(file).parent, remote))
    except (HudexError, ScriptError) as error:
        print(error, file=sys.stderr)
        return _UNREADABLE


def _standard_input() -> Iterator[str]:
    """Line by line, so that another program can wait for each reply before it writes on."""
    stream = sys.stdin.buffer
    try:
        while data := stream.readline(_LONGEST_LINE + 1):
            if wide_encoding(data) or (len(data) > _LONGEST_LINE and b"\r" in data):
                data += stream.read(_MOST_MEGABYTES * 2**20)
            text = decode(data)
            yield from (text[:-1] if text.endswith("\n") else text).split("\n")
    except ValueError as error:
        raise ScriptError(f"Cannot read standard input: {error}.") from None


async def _follow(lines: Iterable[str], folder: Path, remote: bool) -> int:
    session, status = None, _PASSED
    try:
        for number, raw in enumerate(lines, 1):
            line = raw.lstrip("\ufeff").strip()
            if not line or line.startswith("#"):
                continue
            try:
                request = _request(line)
                expected = request.pop("expect", None)
                if session is None:
                    session, answer = await _start(request, folder, remote), _ok(None)
                else:
                    answer = await _perform(session, request)
            except (HudexError, ScriptError) as error:
                raise ScriptError(f"line {number}: {error}") from None
            print(as_json(answer), flush=True)
            if expected is not None and not _matches(expected, answer):
                status = _FAILED
                print(f"line {number}: expected {as_json(expected)}", file=sys.stderr)
                print(f"line {number}: actual   {as_json(answer)}", file=sys.stderr)
    finally:
        if session:
            await session.close()
    if session is None:
        raise ScriptError('line 1: the script has no requests; the first must be "start"')
    return status


def _request(line: str) -> dict[str, Any]:
    if len(line) > _LONGEST_LINE:
        raise ScriptError("it is longer than the limit of 1 MB")
    request = parse_line(line)
    if "op" not in request:
        raise ScriptError('the field "op" is missing')
    name = request["op"]
    if not isinstance(name, str) or (name not in OPERATIONS and name != "start"):
        raise ScriptError(f"unknown operation {as_json(name)}{suggestion(str(name), OPERATIONS)}")
    if not isinstance(request.get("expect", {}), (dict, type(None))):
        raise ScriptError('"expect" must be an object, such as {"status": "ok"}')
    return request


async def _start(request: dict[str, Any], folder: Path, remote: bool) -> ScriptSession:
    if request.pop("op") != "start":
        raise ScriptError('the first request must be "start"')
    fields = checked(request, {"at": kinds.instant}, {"rules": kinds.rules})
    rules = fields.get("rules", EDITIONS[0])
    try:
        exchange = await LocalExchange.create(
            rules=rules if rules in EDITIONS else folder / rules, at=fields["at"], _recorded=True
        )
    except ValueError as error:
        raise ScriptError(str(error)) from None
    if not remote:
        return ScriptSession(exchange, await exchange.connect("operator"), folder)
    from hudex_desktop.hosting.loopback import Loopback

    served = await Loopback.start(exchange)
    return ScriptSession(served, await served.connect("operator"), folder)


async def _perform(session: ScriptSession, request: dict[str, Any]) -> Answer:
    name = request.pop("op")
    if name == "start":
        raise ScriptError('only the first request may be "start"')
    operation = OPERATIONS[name]
    fields = checked(request, operation.required, operation.optional)
    client = await session.client(fields.pop("user", None))
    try:
        return _ok(await operation.perform(session, client, **fields))
    except RejectedError as error:
        return error.answer


def _ok(additions: Answer | None) -> Answer:
    return {"status": "ok", "codes": [], **(additions or {})}


def _matches(expected: Any, actual: Any) -> bool:
    if isinstance(expected, dict):
        return isinstance(actual, dict) and all(
            key in actual and _matches(value, actual[key]) for key, value in expected.items()
        )
    if isinstance(expected, list):
        same_length = isinstance(actual, list) and len(actual) == len(expected)
        return same_length and all(map(_matches, expected, actual))
    # In Python true equals 1; in a script it must not.
    kind = int if isinstance(expected, Decimal) else type(expected)
    return type(actual) is kind and bool(expected == actual)
