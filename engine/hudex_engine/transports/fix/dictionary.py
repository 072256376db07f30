"""The fields and messages of resources/fix.toml, and the same in QuickFIX's XML."""

from __future__ import annotations

from collections.abc import Iterator
from string import ascii_letters, ascii_uppercase, digits
from typing import Dict, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from hudex_engine.resources import read_toml

ADMIN_TYPES = frozenset("012345A")
# All of FIX 4.4's, so that one which we lack is told apart from one that does not exist.
STANDARD_TYPES = frozenset(
    [*digits, *ascii_letters, *(f"A{each}" for each in ascii_uppercase)]
    + [f"B{each}" for each in ascii_uppercase[:8]]
) - set("IOU")
LAST_STANDARD_TAG = 956


class Field(NamedTuple):
    tag: int
    name: str
    type: str
    # What each value means, if they are limited.
    values: dict[str, str]


class Place(NamedTuple):
    """A field's place in a message. A group's count has the layout of its `entries`."""

    field: Field
    is_required: bool
    entries: Layout | None


Layout = Dict[int, Place]

_TABLES = read_toml("fix.toml")


def _field(name: str, text: str) -> Field:
    tag, kind, *values = text.split()
    return Field(int(tag), name, kind, dict(each.split("=") for each in values))


BY_NAME = {name: _field(name, text) for name, text in _TABLES["fields"].items()}
BY_TAG = {each.tag: each for each in BY_NAME.values()}


def _places(text: str) -> Iterator[Place]:
    for word in text.split():
        name, is_required = word.rstrip("!"), word.endswith("!")
        if name in _TABLES["blocks"]:
            yield from _places(_TABLES["blocks"][name])
        elif name in _TABLES["groups"]:
            count, entries = _TABLES["groups"][name].split(None, 1)
            yield Place(BY_NAME[count], is_required, _layout(entries))
        else:
            yield Place(BY_NAME[name], is_required, None)


def _layout(text: str) -> Layout:
    return {each.field.tag: each for each in _places(text)}


HEADER, TRAILER = _layout(_TABLES["header"]), _layout(_TABLES["trailer"])
MESSAGE_NAMES: dict[str, str] = dict(each.split() for each in _TABLES["messages"])
BODIES = {key.split()[0]: _layout(text) for key, text in _TABLES["messages"].items()}


def quickfix_xml() -> str:
    root = Element("fix", type="FIX", major="4", minor="4", servicepack="0")
    _add_layout(SubElement(root, "header"), HEADER)
    messages = SubElement(root, "messages")
    for kind, body in BODIES.items():
        category = "admin" if kind in ADMIN_TYPES else "app"
        named = {"name": MESSAGE_NAMES[kind], "msgtype": kind, "msgcat": category}
        _add_layout(SubElement(messages, "message", named), body)
    _add_layout(SubElement(root, "trailer"), TRAILER)
    SubElement(root, "components")
    fields = SubElement(root, "fields")
    for tag, field in sorted(BY_TAG.items()):
        entry = SubElement(fields, "field", number=str(tag), name=field.name, type=field.type)
        for value, meaning in field.values.items():
            SubElement(entry, "value", enum=value, description=meaning)
    return tostring(root, "unicode").replace("><", ">\n<")


def _add_layout(parent: Element, layout: Layout) -> None:
    for field, is_required, entries in layout.values():
        kind, required = "group" if entries else "field", "Y" if is_required else "N"
        _add_layout(SubElement(parent, kind, name=field.name, required=required), entries or {})
