"""JSON Schemas as descriptions of what a reader understands."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, Dict

import msgspec

Schema = Dict[str, Any]

_NOTES = ("title", "description", "default")


class UnreadableError(ValueError):
    """Nothing that the reader understands can be left of the value."""


def bare(schema: Any) -> Any:
    """Without the notes for people, so that only a change of shape changes it."""
    if isinstance(schema, list):
        return [bare(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    shape: Schema = {
        key: {name: bare(each) for name, each in value.items()}
        if key in ("properties", "$defs")
        else bare(value)
        for key, value in schema.items()
        if key not in _NOTES
    }
    if "anyOf" in shape:
        # Versions of msgspec differ in where they put the null of an optional field.
        shape["anyOf"].sort(key=lambda each: each == {"type": "null"})
    return shape


def unchanged(ours: Schema, theirs: Schema) -> set[str]:
    """The definitions that are the same in both, with all that they refer to."""
    same = {name for name, each in ours.items() if theirs.get(name) == each}
    needs = {
        name: set(re.findall(r"#/\$defs/([^\"]+)", msgspec.json.encode(ours[name]).decode()))
        for name in same
    }
    while changed := {name for name in same if not needs[name] <= same}:
        same -= changed
    return same


class Reader:
    """Cuts JSON values down to a reader's definitions.

    An unknown field is left out. So is an item of a list or of a mapping, or an optional field,
    that holds an unknown value or is of an unknown type.
    """

    def __init__(self, definitions: Schema, trusted: set[str] | None = None) -> None:
        self._definitions = definitions
        self.trusted = trusted or set()

    def narrowed(self, value: Any, name: str) -> Any:
        """Raises UnreadableError."""
        if name not in self._definitions:
            raise UnreadableError(name)
        return value if name in self.trusted else self._fit(value, self._definitions[name])

    def _fit(self, value: Any, schema: Schema) -> Any:
        if "$ref" in schema:
            return self.narrowed(value, schema["$ref"].rpartition("/")[2])
        if "anyOf" in schema:
            return self._fit_any(value, schema)
        if "enum" in schema and value not in schema["enum"]:
            raise UnreadableError(value)
        if isinstance(value, dict) and "properties" in schema:
            return self._fit_fields(value, schema)
        if isinstance(value, dict) and "additionalProperties" in schema:
            keys = schema.get("propertyNames", {}).get("enum", value)
            known = ((key, each) for key, each in value.items() if key in keys)
            return dict(self._readable(known, schema["additionalProperties"]))
        if isinstance(value, (list, tuple)) and "prefixItems" in schema:
            return [self._fit(*pair) for pair in zip(value, schema["prefixItems"])]
        if isinstance(value, (list, tuple)) and "items" in schema:
            return [each for _, each in self._readable(enumerate(value), schema["items"])]
        return value

    def _fit_any(self, value: Any, schema: Schema) -> Any:
        if value is None:
            return None
        if (tags := schema.get("discriminator")) and isinstance(value, dict):
            if (chosen := tags["mapping"].get(str(value.get(tags["propertyName"])))) is None:
                raise UnreadableError(value)
            return self._fit(value, {"$ref": chosen})
        choices = [each for each in schema["anyOf"] if each.get("type") != "null"]
        for _, fitted in (pair for each in choices for pair in self._readable([(0, value)], each)):
            return fitted
        if len(choices) == len(schema["anyOf"]):
            raise UnreadableError(value)
        return None

    def _fit_fields(self, value: dict[str, Any], schema: Schema) -> dict[str, Any]:
        fitted = {}
        for name, each in value.items():
            try:
                if name in schema["properties"]:
                    fitted[name] = self._fit(each, schema["properties"][name])
            except UnreadableError:
                if name in schema["required"]:
                    raise
        return fitted

    def _readable(
        self, items: Iterable[tuple[Any, Any]], schema: Schema
    ) -> Iterator[tuple[Any, Any]]:
        for key, each in items:
            with suppress(UnreadableError):
                yield key, self._fit(each, schema)
