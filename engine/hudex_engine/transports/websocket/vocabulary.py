"""Lets releases that know different fields, values and updates talk to each other."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import msgspec
from msgspec import Struct

from hudex_engine.resources import RESOURCES
from hudex_engine.schemas import Reader, Schema, UnreadableError, bare, unchanged
from hudex_engine.transports.websocket import protocol

_TO_CLIENT: msgspec.json.Decoder[protocol.ToClient] = msgspec.json.Decoder(protocol.ToClient)


def for_strict_client(value: Struct) -> Any:
    """As much of it as the first release could read, or None."""
    reader, name = _first_release(), type(value).__name__
    if name in reader.trusted:
        return value
    try:
        return reader.narrowed(msgspec.to_builtins(value, str_keys=True), name)
    except UnreadableError:
        return None


def read_tolerantly(message: bytes | str) -> protocol.ToClient:
    """Leaves out what a later release has added. Raises DecodeError or UnreadableError."""
    try:
        return _TO_CLIENT.decode(message)
    except msgspec.ValidationError:
        known = Reader(_definitions()).narrowed(msgspec.json.decode(message), "ToClient")
        return _TO_CLIENT.decode(msgspec.json.encode(known))


@lru_cache(maxsize=1)
def _definitions() -> Schema:
    definitions: Schema = bare(protocol.json_schema())["$defs"]
    return definitions


@lru_cache(maxsize=1)
def _first_release() -> Reader:
    theirs = msgspec.json.decode((RESOURCES / "first-protocol.json").read_bytes())
    return Reader(theirs, unchanged(_definitions(), theirs))
