"""Reads a message's fields by name, checking them against the dictionary, and writes them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Dict

from hudex_engine.transports.fix import dictionary, wire
from hudex_engine.transports.fix.dictionary import BODIES, BY_TAG, HEADER, TRAILER, Field, Layout
from hudex_engine.wording import sentence

# A value has its field's type, but stays text where the values are limited. A group is a list.
Fields = Dict[str, Any]

_REJECTIONS = {
    "0": sentence("Invalid tag number"),
    "1": sentence("Required tag missing"),
    "2": sentence("Tag not defined for this message type"),
    "4": sentence("Tag specified without a value"),
    "5": sentence("Value is incorrect (out of range) for this tag"),
    "6": sentence("Incorrect data format for value"),
    "9": sentence("CompID problem"),
    "10": sentence("SendingTime accuracy problem"),
    "11": sentence("Invalid MsgType"),
    "13": sentence("Tag appears more than once"),
    "14": sentence("Tag specified out of required order"),
    "15": sentence("Repeating group fields out of order"),
    "16": sentence("Incorrect NumInGroup count for repeating group"),
}
# A rejection goes back the way that the message came.
_ROUTES = {115: 128, 116: 129, 144: 145, 128: 115, 129: 116, 145: 144}


class RejectError(Exception):
    """The session rejects the message. `reason` is a SessionRejectReason."""

    def __init__(self, reason: str, tag: int | None = None, detail: str = "") -> None:
        self.reason, self.tag = reason, tag
        detail = detail or ("" if tag is None else tag_name(tag))
        title = _REJECTIONS[reason]
        super().__init__(
            sentence("{title}: {cause}", title=title, cause=detail) if detail else title
        )


class Message:
    def __init__(self, pairs: wire.Pairs) -> None:
        self.pairs, self.type = pairs, pairs[2][1]
        # Each tag's first value, unchecked.
        self.texts = dict(reversed(pairs))
        number = self.texts.get(34, "")
        self.number = int(number) if _WHOLE.fullmatch(number) else None
        self.fields: Fields = {}

    def check(self) -> None:
        """Fills in `fields`. Of a type that we lack, only the header. Raises RejectError."""
        if self.type not in dictionary.STANDARD_TYPES:
            raise RejectError("11", detail=self.type[:20])
        pairs, body = self.pairs, BODIES.get(self.type)
        at = _read(pairs, 0, HEADER, self.fields)
        if body is not None:
            at = _read(pairs, _read(pairs, at, body, self.fields), TRAILER, self.fields)
            if at < len(pairs):
                raise _misplaced(*pairs[at], body)
        for layout in (HEADER, body or {}):
            for field, is_required, _ in layout.values():
                if is_required and field.name not in self.fields:
                    raise RejectError("1", field.tag)

    def return_route(self) -> bytes:
        """Header fields, to put before the body of a rejection."""
        given = ((back, self.texts.get(tag)) for tag, back in _ROUTES.items())
        return "".join(f"{tag}={value}\x01" for tag, value in given if value).encode()


def tag_name(tag: int) -> str:
    return f"{BY_TAG[tag].name} ({tag})" if tag in BY_TAG else str(tag)


def _read(pairs: wire.Pairs, at: int, layout: Layout, into: Fields, first: int = 0) -> int:
    """As far as the layout goes, or until a group's `first` field begins its next entry."""
    while at < len(pairs) and (place := layout.get(pairs[at][0])):
        field, _, entries = place
        if field.name in into:
            if field.tag == first:
                break
            raise RejectError("13", field.tag)
        into[field.name], at = _value(field, pairs[at][1]), at + 1
        if entries:
            count, leader = into[field.name], next(iter(entries))
            found: list[Fields] = []
            while at < len(pairs) and pairs[at][0] == leader:
                found.append({})
                at = _read(pairs, at, entries, found[-1], leader)
            if count and not found and at < len(pairs) and pairs[at][0] in entries:
                raise RejectError("15", pairs[at][0])
            if len(found) != count:
                raise RejectError("16", field.tag)
            into[field.name] = found
    return at


def _misplaced(tag: int, value: str, body: Layout) -> RejectError:
    if tag not in BY_TAG and not 1 <= tag <= dictionary.LAST_STANDARD_TAG:
        return RejectError("0", tag)
    if tag in HEADER or tag in body:
        return RejectError("14", tag)
    if any(tag in (each.entries or ()) for each in body.values()):
        return RejectError("15", tag)
    return RejectError("2" if value else "4", tag)


def _value(field: Field, text: str) -> Any:
    if not text:
        raise RejectError("4", field.tag)
    pattern, convert = _TYPES.get(field.type, (None, str))
    try:
        # Bytes that are no UTF-8 would make two ids alike. A remark may have them.
        is_spoilt = "\ufffd" in text and field.type != "DATA" and field.name != "Text"
        if is_spoilt or (pattern and not pattern.fullmatch(text)):
            raise ValueError(text)
        value = convert(text)
    except ValueError:
        raise RejectError("6", field.tag) from None
    if field.values and (value := str(value)) not in field.values:
        raise RejectError("5", field.tag)
    return value


def _date(text: str) -> date:
    return date(int(text[:4]), int(text[4:6]), int(text[6:]))


_WHOLE = re.compile("[0-9]{1,18}")
_NUMBER = re.compile(r"-?([0-9]{1,18}(\.[0-9]{0,18})?|\.[0-9]{1,18})")
_TYPES: dict[str, tuple[re.Pattern[str] | None, Callable[[str], object]]] = {
    **dict.fromkeys(("SEQNUM", "LENGTH", "NUMINGROUP"), (_WHOLE, int)),
    **dict.fromkeys(("PRICE", "QTY", "AMT", "FLOAT"), (_NUMBER, Decimal)),
    **dict.fromkeys(("LOCALMKTDATE", "UTCDATEONLY"), (re.compile("[0-9]{8}"), _date)),
    "INT": (re.compile("-?[0-9]{1,18}"), int),
    "CHAR": (re.compile("."), str),
    "BOOLEAN": (re.compile("[YN]"), "Y".__eq__),
    "UTCTIMESTAMP": (None, wire.read_timestamp),
}
_WRITERS: dict[type, Callable[[Any], str]] = {
    bool: lambda value: "Y" if value else "N",
    datetime: wire.timestamp,
    date: lambda value: value.isoformat().replace("-", ""),
    Decimal: "{:f}".format,
}


def body(kind: str, fields: Mapping[str, Any]) -> bytes:
    """In the dictionary's order. A field that is None or empty text is left out."""
    parts: list[str] = []
    _write(BODIES[kind], fields, parts)
    return "".join(parts).encode("utf-8", "replace")


def _write(layout: Layout, fields: Mapping[str, Any], parts: list[str]) -> None:
    for (tag, name, _, _), is_required, entries in layout.values():
        value = fields.get(name)
        if value is None or value == "":
            continue
        if entries is None:
            text = _WRITERS.get(type(value), str)(value).replace("\x01", " ")
            parts.append(f"{tag}={text}\x01")
        elif value or is_required:
            parts.append(f"{tag}={len(value)}\x01")
            for each in value:
                _write(entries, each, parts)
