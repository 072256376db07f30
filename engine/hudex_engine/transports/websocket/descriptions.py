"""What each field of the protocol means, for people who read its JSON Schema."""

from __future__ import annotations

from copy import deepcopy

from hudex_engine.resources import read_toml
from hudex_engine.schemas import Schema

FILE = "protocol-fields.toml"
COMMON = "common"
# In a definition's table, the key of the definition's own description.
ITSELF = "_"


def with_descriptions(schema: Schema) -> Schema:
    """A copy of the protocol's schema, with the texts of resources/protocol-fields.toml."""
    tables, described = read_toml(FILE), deepcopy(schema)
    for name, definition in described["$defs"].items():
        own = dict(tables.get(name, {}))
        if ITSELF in own:
            definition["description"] = own.pop(ITSELF)
        fields = definition.get("properties", {})
        for field in fields:
            if text := own.get(field) or tables[COMMON].get(field):
                fields[field] = {**fields[field], "description": text}
        # The schema has no names for an array's items, so its table lists them in their order.
        items = definition.get("prefixItems", [])
        for place, (item, (field, text)) in enumerate(zip(items, own.items())):
            items[place] = {**item, "title": field, "description": text}
    return described
