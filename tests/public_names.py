"""Lists every name that programs may rely on. `python -m tests.public_names` pins new ones."""

import argparse
import inspect

import msgspec

from hudex_desktop import client
from hudex_desktop.cli.main import _parser
from hudex_desktop.conformance.cases import CASES
from hudex_desktop.scripting.runner import OPERATIONS
from hudex_engine.resources import read_toml
from hudex_engine.transports.websocket import protocol
from tests.support import CHECKOUT

PINNED = CHECKOUT / "tests" / "stored" / "public-names.txt"


def public_names():
    """What must be given is marked with !, since that can never be added to an existing thing."""
    words = list(read_toml("conformance/words.toml"))
    return {
        *(line for name in client.__all__ for line in _python(name, getattr(client, name))),
        *_protocol(),
        *_scripts(),
        *_commands("hudex", _parser()),
        *(f"problem {each['code']}" for each in read_toml("messages.toml")["problems"].values()),
        *(f"conformance-case {each}" for each in CASES),
        *(f"conformance-action {each}" for each in words[: words.index("field_type")]),
    }


def pinned_names():
    return set(PINNED.read_text(encoding="utf-8").splitlines())


def _python(name, thing):
    yield f"client {name}"
    if inspect.isfunction(thing):
        given = [
            each
            for each in inspect.signature(thing).parameters.values()
            if each.name not in ("self", "cls") and not each.name.startswith("_")
        ]
        for place, each in enumerate(given):
            where = "" if each.kind == each.KEYWORD_ONLY else f"#{place}"
            yield f"client {name} {each.name}{where}{'!' * (each.default is each.empty)}"
    elif inspect.isclass(thing):
        for member, value in vars(thing).items():
            if not member.startswith("_") or (member == "__init__" and inspect.isfunction(value)):
                yield from _python(f"{name}.{member}", getattr(value, "__func__", value))
        for member in getattr(thing, "__annotations__", ()):
            yield f"client {name}.{member}"
        if issubclass(thing, msgspec.Struct):
            yield from (f"client {name} {n}#{i}" for i, n in enumerate(thing.__match_args__))


def _protocol():
    for name, schema in protocol.json_schema()["$defs"].items():
        yield f"protocol {name}"
        for field, kind in schema.get("properties", {}).items():
            yield f"protocol {name} {field}{'!' * (field in schema['required'])}"
            for each in (kind, kind.get("items") or {}, *kind.get("anyOf", ())):
                yield from (f"protocol {name} {field}={value}" for value in each.get("enum", ()))


def _scripts():
    for name, operation in OPERATIONS.items():
        yield f"script {name}"
        yield from (f"script {name} {field}!" for field in operation.required)
        yield from (f"script {name} {field}" for field in operation.optional)


def _commands(name, parser):
    yield f"command {name}"
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, inner in action.choices.items():
                yield from _commands(f"{name}.{word}", inner)
        elif action.dest != "help":
            is_required = action.required and action.nargs != "*"
            for flag in action.option_strings or [action.dest]:
                yield f"command {name} {flag}{'!' * is_required}"
                yield from (f"command {name} {flag}={each}" for each in action.choices or ())


if __name__ == "__main__":
    every = public_names() | (pinned_names() if PINNED.exists() else set())
    PINNED.write_text("".join(f"{each}\n" for each in sorted(every)), encoding="utf-8")
