"""Reads one line of a script, and checks its fields against its operation's."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal, InvalidOperation
from difflib import get_close_matches
from typing import Any, Callable, get_args

from dateutil.parser import isoparse

from hudex_engine.model.vocabulary import (
    HaltKind,
    IndicationSource,
    OrderType,
    Purpose,
    Segment,
    Side,
    Validity,
    VenueKind,
)

Kind = Callable[[Any], Any]

_DEEPEST = 20
_LONGEST_NUMBER = 100
_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")


class ScriptError(Exception):
    """The script cannot be read. Its text is the cause."""


def as_json(value: object) -> str:
    return _ENCODER.encode(value)


def parse_line(line: str) -> dict[str, Any]:
    try:
        request = _DECODER.decode(line)
    except json.JSONDecodeError as error:
        hint = '; write straight quotes (")' if re.search("[„“”]", line) else ""
        raise ScriptError(f"bad JSON at column {error.colno}: {error.msg}{hint}") from None
    except RecursionError:
        raise ScriptError("its brackets are nested too deeply") from None
    if not isinstance(request, dict):
        raise ScriptError('a request must be an object, such as {"op": "start", ...}')
    if line.count("{") + line.count("[") > _DEEPEST:
        _check_depth(request, _DEEPEST)
    return request


def checked(
    fields: Mapping[str, Any], required: Mapping[str, Kind], optional: Mapping[str, Kind]
) -> dict[str, Any]:
    """The fields as Python values. An optional field that is null counts as left out."""
    known = {**optional, **required}
    for name in fields:
        if name not in known:
            raise ScriptError(f'unknown field "{name}"{suggestion(name, known)}')
    values = {}
    for name, kind in known.items():
        if name not in fields:
            if name in required:
                raise ScriptError(f'the field "{name}" is missing')
        elif name in required or fields[name] is not None:
            try:
                values[name] = kind(fields[name])
            except ValueError as error:
                shown = as_json(fields[name])[:80]
                raise ScriptError(f'"{name}" must be {error}, not {shown}') from None
    return values


def suggestion(word: str, known: Mapping[str, object]) -> str:
    close = get_close_matches(word[:40].lower(), list(known), n=1)
    return f'; did you mean "{close[0]}"?' if close else ""


def text(value: Any) -> str:
    if not isinstance(value, str) or _HALF_A_CHARACTER.search(value):
        raise ValueError("text in quotes")
    return value


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError("true or false")
    return value


def whole(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or abs(value) >= 10**18:
        raise ValueError("a whole number of at most 18 digits")
    return value


def number(value: Any) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, (int, Decimal)):
        raise ValueError("a number without quotes")
    return Decimal(value)


def price(value: Any) -> Decimal:
    try:
        if not isinstance(value, str):
            return number(value)
        if re.fullmatch(r"\s*[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,9})?\s*", value):
            return Decimal(value)
    except ValueError:
        pass
    raise ValueError('a price with a decimal point, such as "74.50"')


def prices(value: Any) -> dict[str, Decimal]:
    if not isinstance(value, dict):
        raise ValueError('an object such as {"BL Aug-21": "74.50"}')
    return {text(contract): price(each) for contract, each in value.items()}


def texts(value: Any) -> tuple[str, ...]:
    if not isinstance(value, list):
        raise ValueError("a list of texts")
    return tuple(map(text, value))


def instant(value: Any) -> datetime:
    try:
        return isoparse(text(value))
    except (ValueError, OverflowError):
        raise ValueError('a time such as "2021-07-19T09:00:00"') from None


def rules(value: Any) -> str:
    return str(value) if value in (2019, 2021) else text(value)


def one_of(*words: str) -> Kind:
    def word(value: Any) -> str:
        if value not in words:
            raise ValueError("one of " + ", ".join(f'"{each}"' for each in words))
        return str(value)

    return word


segment = one_of(*get_args(Segment))
side = one_of(*get_args(Side))
order_type = one_of(*get_args(OrderType))
validity = one_of(*get_args(Validity))
purpose = one_of(*get_args(Purpose))
source = one_of(*get_args(IndicationSource))
venue_kind = one_of(*get_args(VenueKind))
halt_kind = one_of(*get_args(HaltKind))


def _decimal(digits: str) -> Decimal:
    try:
        if len(digits) <= _LONGEST_NUMBER:
            return Decimal(digits)
    except InvalidOperation:
        pass
    raise ScriptError(f"the number {digits[:20]}... is too long")


def _no_constant(name: str) -> None:
    raise ScriptError(f"bad JSON: {name} is not a number")


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise ScriptError(f'the field "{key}" is given twice')
        result[key] = value
    return result


_ENCODER = json.JSONEncoder(default=float)
_DECODER = json.JSONDecoder(
    parse_float=_decimal,
    parse_int=lambda text: int(_decimal(text)),
    parse_constant=_no_constant,
    object_pairs_hook=_no_repeats,
)


def _check_depth(value: object, left: int) -> None:
    if isinstance(value, (dict, list)):
        if not left:
            raise ScriptError("its brackets are nested too deeply")
        for item in value.values() if isinstance(value, dict) else value:
            _check_depth(item, left - 1)
